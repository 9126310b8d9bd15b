#pragma once

#include <optional>

#include "core/checking/path/replay/scorer.h"

namespace slamscope::checking {

/// A path gives only the ratios of the sigmas. Covariance columns give their size.
struct CovarianceScale {
  /// At that size. Its first sigmas are pinned if the columns gave those too.
  std::optional<FilterHypothesis> hypothesis;
  bool differs = false;  ///< no size gives the columns
};

/// The estimate must have covariance columns.
[[nodiscard]] CovarianceScale scale_of_covariance(ReplayScorer& scorer, const FilterHypothesis& hypothesis,
                                                  const Window& window);

}  // namespace slamscope::checking
