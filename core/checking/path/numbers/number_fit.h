#pragma once

#include <optional>

#include "core/checking/path/replay/scorer.h"

// Fits a hypothesis's start, sigmas and perturbations to the estimate, by Levenberg-Marquardt under a Cauchy
// loss.
namespace slamscope::checking {

/// How the residuals move with each free number.
struct Slopes {
  std::vector<int> free;
  Eigen::MatrixXd by_number;
};

/// Those that are `known` for the same path are not worked out again.
[[nodiscard]] Slopes slopes_at(ReplayScorer& scorer, const Trial& trial, const Window& window,
                               const Slopes& known = {});

/// The square of the residual beyond which a row counts as an outlier, and each residual's weight under it.
[[nodiscard]] Eigen::ArrayXd outlier_scale(const Trial& trial);
[[nodiscard]] Eigen::VectorXd cauchy_weights(const Trial& trial, const Eigen::ArrayXd& scale);

/// With the slopes of a hypothesis nearby, where they suit this one, a step costs one replay instead of a
/// dozen.
[[nodiscard]] Trial fit_numbers(ReplayScorer& scorer, Trial trial, const Window& window, int steps,
                                const Slopes* borrowed = nullptr);

/// Least squares leaves a few rows just outside their rounding. Lawson's reweighting lowers the worst.
[[nodiscard]] Trial with_least_worst_row(ReplayScorer& scorer, Trial trial, const Window& window);

struct Settled {
  FilterHypothesis hypothesis;
  std::size_t held = 0;
  bool holds = false;  ///< in all of the goal's rows
};

/// Refits on ever more rows, for as long as some numbers make the hypothesis hold.
[[nodiscard]] Settled settle(ReplayScorer& scorer, FilterHypothesis hypothesis, const Window& goal);

/// Multiplies every sigma, which leaves the path as it is.
[[nodiscard]] FilterHypothesis with_sigmas_scaled(FilterHypothesis hypothesis, double factor,
                                                  const PathProblem& problem);

}  // namespace slamscope::checking
