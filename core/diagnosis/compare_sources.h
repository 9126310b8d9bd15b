#pragma once

#include "core/diagnosis/findings.h"

namespace slamscope::faults {

/// Compares the log's sources of motion over the whole log, with no filter between them, and adds what that
/// shows to a report that holds the findings of each stream alone.
void compare_sources(const Experiment& experiment, const std::vector<std::string>& left_out,
                     FaultReport& report, const Progress& progress);

}  // namespace slamscope::faults
