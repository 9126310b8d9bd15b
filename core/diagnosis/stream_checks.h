#pragma once

#include "core/diagnosis/findings.h"

namespace slamscope::faults {

/// What each stream shows alone: bunched stamps, counters that wrap, leaps, gaps, and repeated or frozen
/// readings.
[[nodiscard]] std::vector<Finding> check_streams(const Experiment& experiment,
                                                 const std::vector<std::string>& left_out);

/// Rows of `motion.jumps` that let the pose go by these sigmas in all, a little at a time over a stretch.
[[nodiscard]] std::string jumps_over(const Range& stretch, double sigma_xy, double sigma_theta);

}  // namespace slamscope::faults
