#pragma once

#include "core/metrics/summary.h"

namespace slamscope {

/// The path and map that fit all of a run's readings best. Immutable once published.
struct Smoothed {
  std::vector<Pose> path;                   ///< one for each of the run's frames
  std::vector<LandmarkEstimate> landmarks;  ///< without covariances
  double chi2 = 0;                          ///< the sum of squared whitened residuals, outliers aside
  long degrees_of_freedom = 0;              ///< what χ² should be, about
  std::size_t outliers = 0;
  bool converged = false;
  int iterations = 0;
  double gap_rmse = 0;  ///< between this path and the filter's [m]
  Summary summary;      ///< only its errors are this solution's own
  std::vector<std::string> notes;
};

/// Batch least squares over the run's own models and matches, started from its result. Throws Cancelled, or
/// an InputError for a run with no frames.
[[nodiscard]] Smoothed smooth(const Run& run, const Progress& progress = {}, int most_iterations = 200);

}  // namespace slamscope
