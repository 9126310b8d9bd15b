#pragma once

#include <string>
#include <vector>

#include "core/metrics/summary.h"

namespace slamscope {

enum class Objective {
  innovation,  ///< the likelihood of the innovations, which needs no ground truth
  truth,       ///< the likelihood of the true poses
};

[[nodiscard]] Objective default_objective(const Experiment& experiment);

/// The noise parameters that apply, and that the filter uses.
[[nodiscard]] std::vector<std::string> tunable_parameters(const Experiment& experiment);

/// −log likelihood per sighting or per true pose; lower is better, and a failed run is infinite.
[[nodiscard]] double objective_cost(const Run& run, Objective objective);

/// What keeps a simulator's true noise and faults where they are while the filter's change; else empty.
[[nodiscard]] Assignments hold_true_noise(const Experiment& experiment);

struct TuningOptions {
  Objective objective = Objective::innovation;
  std::vector<std::string> parameters = {};  ///< empty: all that are tunable
  double fraction = 1;                       ///< fit on this first part of the log
  Progress progress = {};
};

struct Tuning {
  Assignments fitted;
  /// What to apply: the fitted values and, for a simulated log, what keeps its true noise where it was.
  Assignments changes;
  std::shared_ptr<const Run> before;  ///< both over the whole log
  std::shared_ptr<const Run> after;
  double cost_before = 0;
  double cost_after = 0;
  int evaluations = 0;
};

/// The log stays as it is, even if it is simulated and linked. Throws an InputError if there is nothing to
/// fit.
[[nodiscard]] Tuning tune(const Experiment& experiment, const TuningOptions& options);

struct GridAxis {
  std::string parameter;
  std::vector<double> values;
};

/// The cost at every pair of values: row i is `y.values[i]`, column j is `x.values[j]`.
[[nodiscard]] Eigen::MatrixXd objective_grid(const Experiment& experiment, Objective objective,
                                             const GridAxis& x, const GridAxis& y,
                                             const Progress& progress = {});

}  // namespace slamscope
