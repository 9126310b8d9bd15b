#pragma once

#include <vector>

#include "core/checking/number_fit.h"

// Cheap ways to find the few theories that are worth a fit.
namespace slamscope::checking {

/// `base` with the changes that make `first` and `second` of it; empty if both change the same thing.
[[nodiscard]] std::optional<Theory> combined(const Theory& base, const Theory& first, const Theory& second);

/// Small changes add up. So from one replay of each, the residuals of every pair are foretold, after a linear
/// refit. Returns the pairs that promise most.
[[nodiscard]] std::vector<Theory> promising_pairs(const Trial& parent, const Slopes& slopes,
                                                  const std::vector<Trial>& changed);

/// Gross changes do not add up, but show without a fit. Replays every pair, and returns the best.
[[nodiscard]] std::vector<Theory> best_pairs(Judge& judge, const Theory& base, const Window& window);

}  // namespace slamscope::checking
