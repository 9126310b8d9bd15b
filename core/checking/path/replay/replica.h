#pragma once

#include "core/checking/path/problem.h"
#include "core/checking/path/replay/window.h"

namespace slamscope::checking {

/// Runs a textbook EKF that is written as the hypothesis says, bugs and all. Returns the work, as
/// ReplayScorer counts it.
double replay_replica(const PathProblem& problem, const FilterHypothesis& hypothesis, const Window& window,
                      const RowVisitor& visit);

}  // namespace slamscope::checking
