#pragma once

#include <vector>

#include "core/checking/path/numbers/number_fit.h"

// Cheap ways to find the few hypotheses that are worth a fit.
namespace slamscope::checking {

/// `base` with the changes that make `first` and `second` of it; empty if both change the same thing.
[[nodiscard]] std::optional<FilterHypothesis> combined(const FilterHypothesis& base,
                                                       const FilterHypothesis& first,
                                                       const FilterHypothesis& second);

/// Small changes add up. So from one replay of each, the residuals of every pair are foretold, after a linear
/// refit. Returns the pairs that promise most.
[[nodiscard]] std::vector<FilterHypothesis> promising_pairs(const Trial& parent, const Slopes& slopes,
                                                            const std::vector<Trial>& changed);

/// Gross changes do not add up, but show without a fit. Replays every pair, and returns the best.
[[nodiscard]] std::vector<FilterHypothesis> best_pairs(ReplayScorer& scorer, const FilterHypothesis& base,
                                                       const Window& window);

}  // namespace slamscope::checking
