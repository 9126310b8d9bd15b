#pragma once

#include "core/checking/path/replay/scorer.h"

namespace slamscope::checking {

struct Recovered {
  FilterHypothesis hypothesis;  ///< with any bug that misreads the given sigmas
  /// The same numbers as their author meant them.
  Numbers meant{};
  /// The misread sigmas are round numbers, which somebody may as well have chosen.
  bool may_be_chosen = false;
  bool scale_is_guessed = false;  ///< the path alone gives only the sigmas' ratios
  bool covariance_differs = false;
};

/// Turns fitted numbers into those that somebody typed: the given ones, the given ones misread, or round
/// ones.
[[nodiscard]] Recovered recover_numbers(ReplayScorer& scorer, FilterHypothesis hypothesis,
                                        const Window& proven);

}  // namespace slamscope::checking
