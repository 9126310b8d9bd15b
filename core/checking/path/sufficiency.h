#pragma once

#include <string>

#include "core/checking/path/evidence.h"

namespace slamscope::checking {

/// The median, over the rows, of how far a right filter may be from them [m, rad].
[[nodiscard]] double usual_rounding(const PathProblem& problem, const Evidence& evidence);

/// Why the file cannot decide, as the end of a sentence; empty if it can. A dozen free numbers fit a few rows
/// of any filter, and small bugs hide in coarse ones.
[[nodiscard]] std::string what_the_file_lacks(const PathProblem& problem, const Evidence& evidence);

}  // namespace slamscope::checking
