#pragma once

#include "core/diagnosis/comparison/comparison.h"
#include "core/diagnosis/findings.h"

namespace slamscope::faults {

/// The stretches in which a source and the wheels part, each blamed on the one that disagrees with the
/// others: jumps, slip, steps of the fixes, leaps of the truth. Their windows are taken out of the fit.
/// `on_the_map` are the sources whose given map is known to hold.
[[nodiscard]] std::vector<Finding> find_episodes(Comparison& comparison, const std::vector<bool>& on_the_map);

}  // namespace slamscope::faults
