#include "core/io/formats/plaza.h"

#include <cmath>

#include "core/io/log_builder.h"
#include "core/io/suggestions.h"
#include "core/log/input_error.h"
#include "core/parameters/text.h"

namespace slamscope {
namespace {

int beacon_id(const Arrays& arrays, const char* variable, std::size_t row, double value) {
  if (!(value >= 0 && value <= 1e9 && value == std::floor(value))) {
    throw InputError(arrays.file + ": row " + std::to_string(row + 1) + " of " + in_quotes(variable) +
                     " names beacon " + format_number(value) + "; expected a whole number from 0 up");
  }
  return static_cast<int>(value);
}

/// Some of these logs give the heading of the robot's back.
bool faces_backwards(const Array& truth, const Array& odometry) {
  double along_heading = 0;
  for (std::size_t k = 1; k < truth.rows; ++k) {
    along_heading += (truth.at(k, 1) - truth.at(k - 1, 1)) * std::cos(truth.at(k, 3)) +
                     (truth.at(k, 2) - truth.at(k - 1, 2)) * std::sin(truth.at(k, 3));
  }
  double driven = 0;
  for (std::size_t k = 0; k < odometry.rows; ++k) driven += odometry.at(k, 1);
  return along_heading * driven < 0;
}

}  // namespace

bool is_plaza(const Arrays& arrays) { return arrays.has("DR") && arrays.has("TD"); }

Log read_plaza(const Arrays& arrays) {
  Log log;
  log.format = "Plaza";
  log.sighting_kind = SightingKind::range;
  LogBuilder builder(arrays.file);
  const Array odometry = arrays.matrix("DR", Arrays::any_size, 3);
  for (std::size_t k = 0; k < odometry.rows; ++k)
    builder.add_control(odometry.at(k, 0), {odometry.at(k, 1), odometry.at(k, 2), 0});
  const Array ranges = arrays.matrix("TD", Arrays::any_size, 4);
  for (std::size_t k = 0; k < ranges.rows; ++k)
    builder.add_sighting(ranges.at(k, 0),
                         {{ranges.at(k, 3), 0, 0}, beacon_id(arrays, "TD", k, ranges.at(k, 2))});
  if (arrays.has("GT")) {
    const Array truth = arrays.matrix("GT", Arrays::any_size, 4);
    const double turn = faces_backwards(truth, odometry) ? pi : 0;
    if (turn != 0)
      log.notices.emplace_back(
          "The true headings point against the direction of travel, and are turned by 180°.");
    for (std::size_t k = 0; k < truth.rows; ++k)
      builder.add_truth(truth.at(k, 0), {truth.at(k, 1), truth.at(k, 2), wrap(truth.at(k, 3) + turn)});
  }
  if (arrays.has("TL")) {
    const Array map = arrays.matrix("TL", Arrays::any_size, 3);
    for (std::size_t j = 0; j < map.rows; ++j)
      log.landmarks.push_back({beacon_id(arrays, "TL", j, map.at(j, 0)), {map.at(j, 1), map.at(j, 2), 0}});
    log.suggestions["filter.task"] = "localization";
  }
  builder.finish(log);
  suggest_start_from_truth(log);
  return log;
}

}  // namespace slamscope
