#pragma once

#include <cmath>

namespace slamscope {

/// The scaled unscented transform in n dimensions: the mean, and 2n points at ±spread deviations.
struct SigmaWeights {
  double spread = 0;  ///< √(n + λ), with λ = α²(n + κ) − n
  double outer = 0;   ///< of each outer point, for mean and covariance alike
  double centre_mean = 0;
  double centre_covariance = 0;
};

[[nodiscard]] inline SigmaWeights sigma_weights(int n, double alpha, double beta, double kappa) {
  const double spread_squared = alpha * alpha * (n + kappa);
  const double centre = 1 - n / spread_squared;
  return {std::sqrt(spread_squared), 1 / (2 * spread_squared), centre, centre + 1 - alpha * alpha + beta};
}

}  // namespace slamscope
