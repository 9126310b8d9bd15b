#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/tuning/trace.h"
#include "core/tuning/trials.h"

// Fisher scoring: one run for each unknown gives the cost's slope and curvature by all of them at once.
namespace slamscope::fit {

/// A parameter to be fitted.
struct Unknown {
  std::string name;
  bool by_ratio = false;  ///< it is fitted as the logarithm of its size, and keeps its sign
  double step = 1e-4;     ///< of the difference that gives its slope
  bool two_sided = false;

  [[nodiscard]] double coordinate(const Parameters& parameters) const;
  /// As far as its valid range allows.
  void move(Parameters& parameters, double change) const;
};

/// The cost's change for a change δ of the unknowns' coordinates: slopeᵀδ + ½ δᵀ curvature δ.
struct Quadratic {
  Eigen::VectorXd slope;
  Eigen::MatrixXd curvature;

  Quadratic& operator+=(const Quadratic& other);
  [[nodiscard]] double at(const Eigen::VectorXd& change) const {
    return change.dot(slope + curvature * change / 2);
  }
};

struct Sensitivity {
  Trace trace;
  std::vector<Quadratic> stretches;  ///< of the log in time, each with as many readings

  /// Over every `stride`th stretch from `first` on.
  [[nodiscard]] Quadratic sum(std::size_t first = 0, std::size_t stride = 1) const;
};

/// The trials must be frozen.
[[nodiscard]] Sensitivity sensitivity(const Trials& trials, const Parameters& parameters,
                                      std::span<const Unknown> unknowns);

/// Solves curvature · x = right, for a positive curvature.
[[nodiscard]] Eigen::MatrixXd solve(const Eigen::MatrixXd& curvature, const Eigen::MatrixXd& right);

}  // namespace slamscope::fit
