#pragma once

#include "core/diagnosis/inquiry.h"

// Faults of the readings themselves.
namespace slamscope::faults {

/// Readings that stay the same to the last digit while the robot moves. Drops them in `inquiry.now`.
[[nodiscard]] std::optional<Finding> find_repeats(Inquiry& inquiry);

/// Where a stream's times hardly overlap the odometry's, lines up their beginnings in `inquiry.now`.
void line_up_clocks(Inquiry& inquiry);

/// Readings far beyond any noise, in a run under the best account.
[[nodiscard]] std::optional<Finding> find_outliers(const Inquiry& inquiry, const Run& run);

/// Landmarks that stand in one place and are never seen together, in a run of the user's own filter.
[[nodiscard]] std::optional<Finding> find_duplicates(const Run& run);

}  // namespace slamscope::faults
