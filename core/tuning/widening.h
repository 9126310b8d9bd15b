#pragma once

#include "core/tuning/noise.h"

namespace slamscope::fit {

/// A filter assumes independent readings. Where errors are correlated over time, its sigmas must be wider
/// than its scatter for the ellipses to be honest.
struct Widening {
  Assignments sensors;                  ///< the sigmas that need it
  Assignments motion;                   ///< the motion's, where it must grow beside those
  double factor = 1;                    ///< the most readings that tell as much as one
  Channel channel = Channel::sighting;  ///< that has it
  int row = 0;
};

/// From sigmas that fit the scatter: each sensor variance is multiplied by the correlation factor of its
/// readings. The filter then follows them less, and more of the correlation shows in the innovations, so this
/// is done twice.
[[nodiscard]] Widening widen_for_correlation(const Trials& frozen, Parameters parameters, const Noise& noise);

}  // namespace slamscope::fit
