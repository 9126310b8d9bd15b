#pragma once

#include "core/checking/path/problem.h"

// The scale on which a hypothesis's numbers are fitted, where a step of 1 means about as much for each. A
// sigma is u = log(1 + σ²/floor²): it moves by factors where it is large, and yet can reach 0.
namespace slamscope::checking {

[[nodiscard]] double moved_number(double value, int id, double step, const PathProblem& problem);

/// How far a number lies from the given one, in units of how far people's do.
[[nodiscard]] double negative_log_prior(double value, int id, const PathProblem& problem);
/// A loss that grows with it, over these numbers.
[[nodiscard]] double negative_log_prior(const FilterHypothesis& hypothesis, const std::vector<int>& ids,
                                        const PathProblem& problem);

inline constexpr double usual_distance = 4;  ///< that unit, in steps

}  // namespace slamscope::checking
