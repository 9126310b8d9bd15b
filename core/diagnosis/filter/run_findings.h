#pragma once

#include <span>

#include "core/diagnosis/findings.h"
#include "core/run/run.h"

// Faults that show in a filter's decisions.
namespace slamscope::faults {

/// Readings far beyond any noise, in a run with the fixes, fitted sigmas and wide gates. `users` is the
/// filter that would have to cope with them. Those in the `explained` episodes do not count.
[[nodiscard]] std::optional<Finding> find_outliers(const Parameters& users, const Run& run,
                                                   std::span<const Range> explained);

/// Landmarks that stand in one place and are never seen together, in a run of the user's own filter.
[[nodiscard]] std::optional<Finding> find_duplicates(const Run& run);

}  // namespace slamscope::faults
