#include "core/experiment/filter_settings.h"

#include <cmath>

#include "core/parameters/keys.h"
#include "core/parameters/stream_parameters.h"
#include "core/parameters/text.h"

namespace slamscope {
namespace {

/// Noise can carry a simulated reading past the sensor's limits, where a recorded one would be ignored.
Assignments widened_view(const Log& log, int stream, const Parameters& own) {
  double range = own[key::sensor::max_range];
  double fov = own[key::sensor::fov];
  for (const Frame& frame : log.frames) {
    for (const Sighting& sighting : frame.sightings) {
      if (sighting.stream != stream) continue;
      const Point polar = range_and_bearing(sighting, log.kind_of_stream(stream));
      range = std::fmax(range, polar[0]);  // fmax passes over a missing half
      fov = std::fmax(fov, 2 * std::abs(polar[1]));
    }
  }
  return {assign(key::sensor::max_range, range), assign(key::sensor::fov, fov)};
}

}  // namespace

Assignments filter_settings(const Experiment& experiment) {
  const Log& log = *experiment.log;
  const Parameters& parameters = experiment.parameters;
  Assignments settings = parameters.differences_from(Parameters());
  std::erase_if(settings, [](const auto& entry) {
    const Role role = parameter(entry.first).role;
    return role == Role::simulator || role == Role::true_noise || role == Role::debug || role == Role::import;
  });
  // Left unsaid, these would be guessed from the table.
  for (const auto name :
       {key::start::x, key::start::y, key::start::theta, key::start::sigma_xy, key::start::sigma_theta})
    settings[name] = parameters.text(name);
  if (!log.gyro.empty()) assign(settings, key::gyro::enabled, parameters[key::gyro::enabled]);
  for (int stream = 0; stream < log.stream_count(); ++stream) {
    const Parameters own = stream_parameters(parameters, log, stream);
    Assignments stated = widened_view(log, stream, own);
    assign(stated, key::sensor::kind, own[key::sensor::kind]);
    assign(stated, key::association::method, own[key::association::method]);
    settings = overlay(std::move(settings), in_stream(stated, log, stream));
  }
  return settings;
}

}  // namespace slamscope
