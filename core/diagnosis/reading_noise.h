#pragma once

#include "core/tuning/trace.h"
#include "core/tuning/trials.h"

namespace slamscope::faults {

/// Scaling an odometry reading down also scales down the noise in it, which always fits a little better: a
/// healthy robot would seem to read too large. This is the slope that the noise alone gives the cost, by the
/// logarithm of `scale` (`motion.distance_scale` or `motion.turn_scale`), with its sign turned.
///
/// It is measured by running the frozen trials with as much noise again, taken from the readings' own jitter.
[[nodiscard]] double pull_of_reading_noise(const fit::Trials& trials, const Parameters& parameters,
                                           const fit::Trace& base, const std::string& scale);

}  // namespace slamscope::faults
