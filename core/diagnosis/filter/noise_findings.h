#pragma once

#include "core/diagnosis/findings.h"

namespace slamscope::faults {

/// Fits the noise under the sure fixes, by the likelihood of the filter's innovations, and refines their
/// values by it. Adds what that shows: sigmas that are off or impossible, errors that last, wild readings,
/// landmarks mapped twice.
void examine_noise(const Experiment& experiment, FaultReport& report, const Progress& progress);

/// A finding if one of these sigmas is larger than any robot's could be, and so covers a fault.
[[nodiscard]] std::optional<Finding> find_impossible_noise(const Experiment& fitted);

}  // namespace slamscope::faults
