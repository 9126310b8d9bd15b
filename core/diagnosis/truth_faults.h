#pragma once

#include "core/diagnosis/findings.h"

namespace slamscope::faults {

/// Holds the log's true poses against a run that never used them: their clock, and their jumps. Only motions
/// are compared, so the two may drift apart.
[[nodiscard]] std::vector<Finding> find_truth_faults(const Run& run, const Progress& progress);

}  // namespace slamscope::faults
