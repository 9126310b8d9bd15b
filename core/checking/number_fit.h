#pragma once

#include <optional>

#include "core/checking/judge.h"

// Fits a theory's start, sigmas and knobs to the estimate, by Levenberg-Marquardt under a Cauchy loss.
namespace slamscope::checking {

/// How the residuals move with each free number.
struct Slopes {
  std::vector<int> free;
  Eigen::MatrixXd by_number;
};

/// Those that are `known` for the same path are not worked out again.
[[nodiscard]] Slopes slopes_at(Judge& judge, const Trial& trial, const Window& window,
                               const Slopes& known = {});

/// The square of the residual beyond which a row counts as an outlier, and each residual's weight under it.
[[nodiscard]] Eigen::ArrayXd outlier_scale(const Trial& trial);
[[nodiscard]] Eigen::VectorXd cauchy_weights(const Trial& trial, const Eigen::ArrayXd& scale);

/// With the slopes of a theory nearby, where they suit this one, a step costs one replay instead of a dozen.
[[nodiscard]] Trial fit_numbers(Judge& judge, Trial trial, const Window& window, int steps,
                                const Slopes* borrowed = nullptr);

/// Least squares leaves a few rows just outside their rounding. Lawson's reweighting lowers the worst.
[[nodiscard]] Trial with_least_worst_row(Judge& judge, Trial trial, const Window& window);

struct Settled {
  Theory theory;
  std::size_t held = 0;
  bool holds = false;  ///< in all of the goal's rows
};

/// Refits on ever more rows, for as long as some numbers make the theory hold.
[[nodiscard]] Settled settle(Judge& judge, Theory theory, const Window& goal);

/// Multiplies every sigma, which leaves the path as it is.
[[nodiscard]] Theory with_sigmas_scaled(Theory theory, double factor, const Subject& subject);

}  // namespace slamscope::checking
