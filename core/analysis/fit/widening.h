#pragma once

#include "core/analysis/fit/noise.h"

namespace slamscope::fit {

/// A filter takes each reading for independent news. Where a sensor's errors last, its sigmas must be wider
/// than its scatter for the ellipses to be honest.
struct Widening {
  Assignments sigmas;                   ///< only those that need it
  double factor = 1;                    ///< the most readings that tell as much as one
  Channel channel = Channel::sighting;  ///< that has it
  int row = 0;
};

/// Each sensor variance among `noise`, times the correlation factor of its readings in `trace`.
[[nodiscard]] Widening widen_for_correlation(const Trials& frozen, const Parameters& parameters,
                                             const Noise& noise, const Trace& trace);

}  // namespace slamscope::fit
