#include "core/models/delays.h"

#include "core/parameters/keys.h"
#include "core/parameters/stream_parameters.h"
#include "core/parameters/text.h"
#include "core/platform/input_error.h"

namespace slamscope {

Delays delays_of(const Parameters& parameters) {
  return {parameters[key::sensor::delay], parameters[key::gps::delay], parameters[key::truth::delay]};
}

Delays delays_of(const Parameters& parameters, const Log& log) {
  Delays delays = delays_of(parameters);
  for (int i = 1; i < log.stream_count(); ++i)
    delays.further_sensors.push_back(parameters.number(name_in_stream(key::sensor::delay, log, i)));
  for (int i = 0; i < log.stream_count(); ++i)
    delays.sensor_rates.push_back(parameters.number(name_in_stream(key::sensor::clock_rate, log, i)));
  delays.gps_rate = parameters[key::gps::clock_rate];
  return delays;
}

std::vector<std::pair<std::string, double>> named_delays(const Delays& delays, const Log& log) {
  std::vector<std::pair<std::string, double>> named;
  named.reserve(log.stream_count() + 2);
  for (int i = 0; i < log.stream_count(); ++i)
    named.emplace_back(name_in_stream(key::sensor::delay, log, i), delays.of_stream(i));
  named.emplace_back(key::gps::delay, delays.gps);
  named.emplace_back(key::truth::delay, delays.truth);
  return named;
}

Delays checked_delays(const Parameters& parameters, const Log& log) {
  Delays delays = delays_of(parameters, log);
  const double length = log.frames.empty() ? 0 : log.frames.back().time - log.frames.front().time;
  for (const auto& [name, delay] : named_delays(delays, log)) {
    if (std::abs(delay) <= length) continue;
    throw InputError(name + " is " + format_number(delay, 6) + " s, which is longer than the log (" +
                     format_number(length, 6) + " s), so no reading would fall within the drive");
  }
  return delays;
}

}  // namespace slamscope
