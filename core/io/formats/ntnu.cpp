#include "core/io/formats/ntnu.h"

#include "core/io/log_builder.h"
#include "core/io/suggestions.h"

namespace slamscope {

bool is_ntnu(const Arrays& arrays) { return arrays.has("odometry") || arrays.has("poseGT"); }

Log read_ntnu(const Arrays& arrays) {
  const Array odometry = arrays.matrix("odometry", 3, Arrays::any_size);
  const std::vector<Array> sightings = arrays.cells("z", odometry.columns, 2);
  Log log;
  log.format = "NTNU TTK4250";
  log.control_kind = ControlKind::relative_pose;
  LogBuilder builder(arrays.file);
  for (std::size_t k = 0; k < odometry.columns; ++k) {
    const Array& z = sightings[k];  // seen before odometry k
    builder.add_time(step_time(k));
    for (std::size_t j = 0; j < z.columns; ++j)
      builder.add_sighting(step_time(k), {{z.at(0, j), z.at(1, j), 0}});
    builder.add_control(step_time(k + 1), {odometry.at(0, k), odometry.at(1, k), odometry.at(2, k)});
  }
  if (arrays.has("poseGT")) {
    const Array truth = arrays.matrix("poseGT", 3, Arrays::any_size);
    for (std::size_t k = 0; k < truth.columns && k <= odometry.columns; ++k) {
      builder.add_truth(step_time(k), {truth.at(0, k), truth.at(1, k), truth.at(2, k)});
    }
  }
  if (arrays.has("landmarks")) {
    const Array map = arrays.matrix("landmarks", 2, Arrays::any_size);
    for (std::size_t j = 0; j < map.columns; ++j)
      log.landmarks.push_back({static_cast<int>(j + 1), {map.at(0, j), map.at(1, j), 0}});
  }
  builder.finish(log);
  log.suggestions = {{"motion.sigma_distance", "0.05"},  {"motion.sigma_turn", "0.5deg"},
                     {"sensor.sigma_range", "0.1"},      {"sensor.sigma_bearing", "1deg"},
                     {"association.match_gate", "0.99"}, {"association.new_gate", "0.9999962733"}};  // χ² 25
  // A scan's sightings have no meaningful order, and taken one by one the map's drift depends on that order.
  log.suggestions["filter.update"] = "batch";
  suggest_start_from_truth(log);
  return log;
}

}  // namespace slamscope
