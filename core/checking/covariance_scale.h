#pragma once

#include <optional>

#include "core/checking/judge.h"

namespace slamscope::checking {

/// A path gives only the ratios of the sigmas. Covariance columns give their size.
struct CovarianceScale {
  /// At that size. Its first sigmas are pinned if the columns gave those too.
  std::optional<Theory> theory;
  bool differs = false;  ///< no size gives the columns
};

/// The estimate must have covariance columns.
[[nodiscard]] CovarianceScale scale_of_covariance(Judge& judge, const Theory& theory, const Window& window);

}  // namespace slamscope::checking
