#pragma once

#include "core/diagnosis/comparison/comparison.h"
#include "core/diagnosis/findings.h"

// Faults of single landmarks: each is held against the others that are in view.
namespace slamscope::faults {

/// Landmarks that do not stay where they are. `is_vouched_for` if another source bears out the wheels, which
/// lets a landmark be judged that is seen alone.
[[nodiscard]] std::optional<Finding> find_moving_landmarks(const Comparison& comparison, std::size_t source,
                                                           bool is_vouched_for, const Log& log);

/// Tags whose heading leaps while their position holds.
[[nodiscard]] std::optional<Finding> find_tag_flips(const Comparison& comparison, std::size_t source,
                                                    const Log& log);

/// "landmarks 3 and 8", by the log's names.
[[nodiscard]] std::string landmarks_text(const std::vector<int>& ids, const Log& log);

}  // namespace slamscope::faults
