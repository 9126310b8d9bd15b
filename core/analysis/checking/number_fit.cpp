#include "core/analysis/checking/number_fit.h"

#include <algorithm>

#include <Eigen/Cholesky>

namespace slamscope::checking {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr double plain_unit = 0.2;  // of a start [m, rad] or a knob: what counts as a step of 1
constexpr double largest_sigma = 1e4;

/// A sigma is fitted as u = log(1 + σ²/floor²): by factors where it is large, yet able to reach 0.
double sigma_floor(int id, const Subject& subject) {
  const double given = subject.given.number[id == Number::slip ? Number::control : id];
  return id < Number::control || !(given > 0) ? 0.003 : 0.02 * given;
}

double moved_number(double value, int id, double step, const Subject& subject) {
  if (!Number::is_sigma(id)) return value + plain_unit * step;
  const double floor = sigma_floor(id, subject);
  const double u =
      std::max(std::log1p(value * value / (floor * floor)) + step, Number::is_sensor(id) ? 1e-4 : 0);
  return std::min(floor * std::sqrt(std::expm1(u)), std::max(largest_sigma, value));
}

Theory moved_theory(Theory theory, const std::vector<int>& free, const VectorXd& step,
                    const Subject& subject) {
  for (int i = 0; i < std::ssize(free); ++i) {
    if (step[i] != 0)
      theory.number[free[i]] = moved_number(theory.number[free[i]], free[i], step[i], subject);
  }
  return theory;
}

/// A path fixes only the ratios of the sigmas, so one of them stays, unless something else gives the scale.
std::vector<int> free_numbers(const Theory& theory, const Subject& subject, const Window& window) {
  std::vector<int> free = subject.used_numbers(theory);
  const bool has_scale = !subject.replicable || subject.has_logged_control_noise ||
                         (window.uses_extras && subject.estimate.extras.front().covariance) ||
                         std::any_of(free.begin(), free.end(), [&](int id) {
                           return Number::is_sigma(id) && theory.pinned[id] && theory.number[id] > 0;
                         });
  if (const auto anchor = std::find_if(free.begin(), free.end(), Number::is_sensor);
      !has_scale && anchor != free.end())
    free.erase(anchor);
  std::erase_if(free, [&](int id) { return theory.pinned[id]; });
  return free;
}

/// The square of the residual beyond which a row counts as an outlier.
double outlier_scale(const Trial& trial, const Subject& subject) {
  std::vector<double> sizes;
  for (int i = 0; i < trial.residuals.cols(); ++i) {
    if (subject.pairing(trial.theory).rows[i].is_measured)
      sizes.push_back(trial.residuals.col(i).squaredNorm());
  }
  if (sizes.empty()) return 25;
  const auto middle = sizes.begin() + std::ssize(sizes) / 2;
  std::nth_element(sizes.begin(), middle, sizes.end());
  return std::max(25.0, 2 * *middle);
}

double cauchy_loss(const Trial& trial, double scale) {
  return (trial.residuals.colwise().squaredNorm() / scale).array().log1p().sum();
}

struct NormalEquations {
  MatrixXd curvature;
  VectorXd descent;

  NormalEquations(const Slopes& slopes, const Trial& trial, const VectorXd& weights) {
    const MatrixXd weighted = weights.asDiagonal() * slopes.by_number;
    curvature = weighted.transpose() * slopes.by_number;
    descent = -weighted.transpose() * trial.residuals.reshaped();
    for (int i = 0; i < std::ssize(slopes.free); ++i) {
      if (!Number::is_sigma(slopes.free[i]) || trial.theory.number[slopes.free[i]] > 0 || descent[i] > 0)
        continue;
      curvature.row(i).setZero();  // it rests at 0
      curvature.col(i).setZero();
      descent[i] = 0;
    }
  }

  /// The least damped step that moves no number further than `radius`.
  [[nodiscard]] VectorXd step_within(double radius) const {
    double damping = 1e-13 * curvature.trace() + 1e-12;
    for (int attempt = 0; attempt < 40; ++attempt, damping *= 5) {
      MatrixXd damped = curvature;
      damped.diagonal().array() += damping;
      VectorXd step = damped.llt().solve(descent);
      if (step.allFinite() && step.cwiseAbs().maxCoeff() <= radius) return step;
    }
    return VectorXd::Zero(descent.size());
  }
};

/// Least squares leaves a few rows just outside their rounding. Lawson's reweighting lowers the worst.
Trial with_least_worst_row(Judge& judge, Trial trial, const Window& window) {
  if (trial.holds || trial.residuals.size() == 0 ||
      trial.residuals.cwiseAbs().maxCoeff() > 2 * residual_bound(window))
    return trial;
  const Slopes slopes = slopes_at(judge, trial, window);
  if (slopes.free.empty()) return trial;
  VectorXd weights = VectorXd::Ones(trial.residuals.size());
  VectorXd step;
  for (int round = 0; round < 20; ++round) {
    step = NormalEquations(slopes, trial, weights).step_within(0.3);
    const VectorXd left = (trial.residuals.reshaped() + slopes.by_number * step).cwiseAbs();
    if (left.maxCoeff() < 0.9 * residual_bound(window)) break;
    weights = weights.cwiseProduct(left);
    weights = (weights / weights.maxCoeff()).array() + 1e-6;
  }
  Trial better = judge.judge(moved_theory(trial.theory, slopes.free, step, judge.subject()), window);
  return better.holds ? better : trial;
}

}  // namespace

Slopes slopes_at(Judge& judge, const Trial& trial, const Window& window) {
  constexpr double nudge = 1e-4;
  Slopes slopes{free_numbers(trial.theory, judge.subject(), window), {}};
  slopes.by_number.resize(trial.residuals.size(), std::ssize(slopes.free));
  for (int i = 0; i < std::ssize(slopes.free); ++i) {
    Theory nudged = trial.theory;
    double& number = nudged.number[slopes.free[i]];
    number = moved_number(number, slopes.free[i], nudge, judge.subject());
    slopes.by_number.col(i) = (judge.judge(nudged, window).residuals - trial.residuals).reshaped() / nudge;
  }
  return slopes;
}

Trial fit_numbers(Judge& judge, Trial trial, const Window& window, int steps, const Slopes* borrowed) {
  const Subject& subject = judge.subject();
  if (borrowed != nullptr && (borrowed->by_number.rows() != trial.residuals.size() ||
                              borrowed->free != free_numbers(trial.theory, subject, window)))
    borrowed = nullptr;
  double radius = 2;
  Slopes own;
  for (int count = 0; count < steps && trial.residuals.size() > 0 && !judge.is_spent(); ++count) {
    if (borrowed == nullptr) own = slopes_at(judge, trial, window);
    const Slopes& slopes = borrowed != nullptr ? *borrowed : own;
    if (slopes.free.empty()) break;
    const double scale = outlier_scale(trial, subject);
    const double loss = cauchy_loss(trial, scale);
    const Eigen::RowVectorXd weights =
        (1 + trial.residuals.colwise().squaredNorm().array() / scale).inverse();
    const NormalEquations equations(slopes, trial, weights.replicate(trial.residuals.rows(), 1).reshaped());
    double gain = 0;
    for (int attempt = 0; attempt < (borrowed != nullptr ? 2 : 5) && gain <= 0; ++attempt) {
      const VectorXd step = equations.step_within(radius);
      Trial next = judge.judge(moved_theory(trial.theory, slopes.free, step, subject), window);
      gain = loss - cauchy_loss(next, scale);
      radius = gain > 0 ? std::min(2.5 * radius, 4.0) : step.cwiseAbs().maxCoeff() / 4;
      if (gain > 0) trial = std::move(next);
    }
    if (gain < 0.01 * std::min(loss, 5.0) || loss < 1e-5) break;
  }
  return trial;
}

Settled settle(Judge& judge, Theory theory, const Window& goal) {
  const std::size_t total = std::min(goal.rows, judge.row_count(theory));
  for (;;) {
    const std::size_t held = judge.rows_held(theory, goal);
    if (held >= total || judge.is_spent()) return {theory, held, held >= total && total > 0};
    Window window = goal;
    window.rows = std::min(total, std::max(judge.opening_rows(theory), held + held / 2) + 8);
    const Trial trial =
        with_least_worst_row(judge, fit_numbers(judge, judge.judge(theory, window), window, 12), window);
    if (!trial.holds) return {theory, held, false};
    theory = trial.theory;
  }
}

Theory with_sigmas_scaled(Theory theory, double factor) {
  for (int id = Number::start_sigma; id < Number::knob; ++id) theory.number[id] *= factor;
  return theory;
}

}  // namespace slamscope::checking
