#pragma once

#include <vector>

#include "core/checking/path/problem.h"

// People type round numbers: as sigmas, as variances, or in degrees.
namespace slamscope::checking {

/// The fewest significant digits that give this sigma in any of those forms: 1, 2, or 3 for more.
[[nodiscard]] int digits_of_sigma(double sigma, bool is_angle);
[[nodiscard]] bool is_power_of_ten(double value);

/// The factor that makes most of the hypothesis's sigmas the given ones, or round.
[[nodiscard]] double roundest_scale(const FilterHypothesis& hypothesis, const std::vector<int>& used,
                                    const PathProblem& problem);

/// What a fitted number may have been typed as, the likeliest first.
[[nodiscard]] std::vector<double> round_candidates(double value, int id, double expected,
                                                   const PathProblem& problem);

}  // namespace slamscope::checking
