#pragma once

#include "core/checking/path/problem.h"

namespace slamscope::checking {

/// Whether the estimate's headings may be degrees. Read so, wild ones in radians would look tame and mislead
/// the search.
[[nodiscard]] bool may_be_in_degrees(const PathProblem& problem);

/// How many of the estimate's units of length make a metre: 1, 100 or 1000.
[[nodiscard]] double units_per_metre(const PathProblem& problem);

[[nodiscard]] EstimateTable in_metres(EstimateTable estimate, double per_metre);

}  // namespace slamscope::checking
