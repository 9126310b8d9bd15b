#include "core/experiment/scan_setup.h"

#include "core/math/chi_square.h"
#include "core/math/pose.h"
#include "core/parameters/keys.h"
#include "core/parameters/model_table.h"
#include "core/parameters/stream_parameters.h"
#include "core/platform/input_error.h"
#include "core/scans/corrected_scans.h"
#include "core/scans/grids/grid_surfels.h"

namespace slamscope {

double match_gate(const SensorSetup& sensor) {
  return chi_square_quantile(sensor.parameters[key::association::match_gate], 3);
}

scan_match::Settings match_settings(const Log& log, const SensorSetup& sensor) {
  const Parameters& p = sensor.parameters;
  constexpr double least_point_sigma = 1e-5;  // with none, ICP would have nothing to hold a corridor by [m]
  const CorrectedScans corrected(p);
  return {for_range_noise(sensor.scan_constants ? *sensor.scan_constants : scan_match::Constants(),
                          usual_range_noise(log, sensor.stream, corrected)),
          {std::max(p[key::sensor::sigma_point], least_point_sigma), p[key::sensor::sigma_match_xy],
           p[key::sensor::sigma_match_theta]},
          match_gate(sensor)};
}

const SensorSetup* scanner_on_given_map(const Setup& setup) {
  for (int i = 0; setup.task == Task::localization && i < setup.sensor_count(); ++i) {
    if (setup.sensor(i).enabled && setup.sensor(i).matches_scans()) return &setup.sensor(i);
  }
  return nullptr;
}

scan_match::Surfels given_surfels(const Log& log, const scan_match::Constants& constants) {
  if (log.grid) return surfels_of(*log.grid, constants);
  constexpr double most_surfels = 1e7;
  scan_match::Surfels surfels;
  for (const TrueLandmark& wall : log.landmarks) {
    if (!wall.extent) continue;
    const Point along = wall.extent->to - wall.extent->from;
    const double count = std::ceil(along.norm() / constants.surfel_spacing);
    if (!(2 * count + static_cast<double>(surfels.size()) < most_surfels))
      throw InputError(
          "the map's walls are too long to match scans to; match walls instead (sensor.kind=wall)");
    const scan_match::Vector2f normal = perpendicular(along).normalized().cast<float>();
    for (int i = 0; i < count; ++i) {
      const scan_match::Vector2f point = (wall.extent->from + along * (i + 0.5) / count).cast<float>();
      surfels.insert(surfels.end(), {{point, normal}, {point, -normal}});
    }
  }
  return surfels;
}

Experiment with_landmarks_for_scans(Experiment experiment) {
  const Log& log = *experiment.log;
  Parameters& parameters = experiment.parameters;
  for (int i = 0; i < log.stream_count(); ++i) {
    if (!table::matches_scans(stream_parameters(parameters, log, i))) continue;
    parameters.apply(in_stream({assign(key::sensor::kind, log.kind_of_stream(i))}, log, i));
    parameters.set(key::filter::kind, FilterKind::ekf);
    if (parameters[key::filter::task] == Task::localization && !experiment.traits.has_map)
      parameters.apply({assign(key::filter::task, Task::slam), assign(key::start::find, false)});
  }
  return experiment;
}

}  // namespace slamscope
