#pragma once

#include "core/smoothing/graph.h"

namespace slamscope::smoothing {

struct Solve {
  bool converged = false;
  int iterations = 0;
  double motion_chi2 = 0;                ///< of the odometry and the priors
  std::vector<double> observation_chi2;  ///< of each, unweighted
};

/// Levenberg–Marquardt from the graph's values, which it replaces and never worsens. With a `cauchy_scale`
/// above 0, an observation of that χ² counts half, and a wilder one ever less.
[[nodiscard]] Solve solve(Graph& graph, double cauchy_scale, int most_iterations, const Progress& progress);

}  // namespace slamscope::smoothing
