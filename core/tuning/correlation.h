#pragma once

#include <span>

#include "core/tuning/trace.h"

namespace slamscope::fit {

/// One number of one reading, in a series for each source (a landmark, say).
struct Sample {
  double time;
  int source;
  double value;
};

/// How many samples tell as much as one independent sample would: 1 + 2Σρₖ, with ρₖ the autocorrelation of a
/// source's values over five seconds, or ten samples if that is longer. Exactly 1 unless it is beyond chance.
[[nodiscard]] double samples_per_independent_one(std::span<const Sample> samples);

/// That, for each number of a channel's readings.
[[nodiscard]] Vector3 correlation_factors(const Trace& trace, Channel channel, int stream = 0);

}  // namespace slamscope::fit
