#include "core/models/delays.h"

#include "core/parameters/keys.h"
#include "core/parameters/text.h"
#include "core/platform/input_error.h"

namespace slamscope {

Delays delays_of(const Parameters& parameters) {
  return {parameters[key::sensor::delay], parameters[key::gps::delay], parameters[key::truth::delay]};
}

Delays checked_delays(const Parameters& parameters, const Log& log) {
  const Delays delays = delays_of(parameters);
  const double length = log.frames.empty() ? 0 : log.frames.back().time - log.frames.front().time;
  for (const auto& [stream, delay] :
       {std::pair{"sensor", delays.sensor}, {"gps", delays.gps}, {"truth", delays.truth}}) {
    if (std::abs(delay) <= length) continue;
    throw InputError(std::string(stream) + ".delay is " + format_number(delay, 6) +
                     " s, which is longer than the log (" + format_number(length, 6) +
                     " s), so no reading would fall within the drive");
  }
  return delays;
}

}  // namespace slamscope
