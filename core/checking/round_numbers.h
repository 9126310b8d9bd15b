#pragma once

#include <vector>

#include "core/checking/subject.h"

// People type round numbers: as sigmas, as variances, or in degrees.
namespace slamscope::checking {

/// The fewest significant digits that give this sigma in any of those forms: 1, 2, or 3 for more.
[[nodiscard]] int digits_of_sigma(double sigma, bool is_angle);
[[nodiscard]] bool is_power_of_ten(double value);

/// The factor that makes most of the theory's sigmas the given ones, or round.
[[nodiscard]] double roundest_scale(const Theory& theory, const std::vector<int>& used,
                                    const Subject& subject);

/// What a fitted number may have been typed as, the likeliest first.
[[nodiscard]] std::vector<double> round_candidates(double value, int id, double expected,
                                                   const Subject& subject);

}  // namespace slamscope::checking
