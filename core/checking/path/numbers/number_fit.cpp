#include "core/checking/path/numbers/number_fit.h"

#include <algorithm>

#include <Eigen/Cholesky>

#include "core/checking/path/numbers/coordinates.h"

namespace slamscope::checking {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr double least_scale = 25;

FilterHypothesis moved_hypothesis(FilterHypothesis hypothesis, const std::vector<int>& free,
                                  const VectorXd& step, const PathProblem& problem) {
  for (int i = 0; i < std::ssize(free); ++i) {
    if (step[i] != 0)
      hypothesis.number[free[i]] = moved_number(hypothesis.number[free[i]], free[i], step[i], problem);
  }
  return hypothesis;
}

/// A path fixes only the ratios of the sigmas, so one of them stays, unless something else gives the scale.
std::optional<int> anchor_of(const FilterHypothesis& hypothesis, const PathProblem& problem,
                             const Window& window) {
  const std::vector<int> used = problem.used_numbers(hypothesis);
  const bool has_scale = !problem.replicable || problem.has_logged_control_noise ||
                         (window.uses_extras && problem.estimate.extras.front().covariance) ||
                         std::any_of(used.begin(), used.end(), [&](int id) {
                           return Number::is_sigma(id) && hypothesis.pinned[id] && hypothesis.number[id] > 0;
                         });
  const auto anchor = std::find_if(used.begin(), used.end(), Number::is_sensor);
  return has_scale || anchor == used.end() ? std::nullopt : std::optional(*anchor);
}

std::vector<int> free_numbers(const FilterHypothesis& hypothesis, const PathProblem& problem,
                              const Window& window) {
  std::vector<int> free = problem.used_numbers(hypothesis);
  const std::optional<int> anchor = anchor_of(hypothesis, problem, window);
  std::erase_if(free, [&](int id) { return hypothesis.pinned[id] || id == anchor; });
  return free;
}

/// `pull` is towards the given numbers. It keeps the fit from absurd ones, and fades as the fit gets exact.
double cauchy_loss(const Trial& trial, const Eigen::ArrayXd& scale, double pull, const std::vector<int>& free,
                   const PathProblem& problem) {
  return (1 + trial.sizes.colwise() / scale).log().sum() +
         pull * negative_log_prior(trial.hypothesis, free, problem);
}

struct NormalEquations {
  MatrixXd curvature;
  VectorXd descent;

  NormalEquations(const Slopes& slopes, const Trial& trial, const VectorXd& weights, double pull,
                  const PathProblem& problem) {
    const MatrixXd weighted = weights.asDiagonal() * slopes.by_number;
    curvature = weighted.transpose() * slopes.by_number;
    descent = -weighted.transpose() * trial.flat();
    for (int i = 0; i < std::ssize(slopes.free); ++i) {
      const double odd = negative_log_prior(trial.hypothesis.number[slopes.free[i]], slopes.free[i], problem);
      curvature(i, i) += pull / (1 + odd * odd) / (usual_distance * usual_distance);
      descent[i] -= pull / (1 + odd * odd) * odd / usual_distance;
      if (!Number::is_sigma(slopes.free[i]) || trial.hypothesis.number[slopes.free[i]] > 0 || descent[i] > 0)
        continue;
      curvature.row(i).setZero();  // it rests at 0
      curvature.col(i).setZero();
      descent[i] = 0;
    }
  }

  /// The least damped step that moves no number further than `radius`.
  [[nodiscard]] VectorXd step_within(double radius) const {
    const double least = 1e-15 * curvature.trace() + 1e-14;
    VectorXd best = VectorXd::Zero(descent.size());
    VectorXd step;
    MatrixXd damped;
    // Bisects the powers of 5, from the first on, as that mostly does.
    for (int low = 0, high = 40, power = 0; low < high; power = (low + high) / 2) {
      damped = curvature;
      damped.diagonal().array() += least * std::pow(5, power);
      step = Eigen::LLT<Eigen::Ref<MatrixXd>>(damped).solve(descent);
      const bool is_within = step.allFinite() && step.cwiseAbs().maxCoeff() <= radius;
      if (is_within) best = step;
      is_within ? high = power : low = power + 1;
    }
    return best;
  }
};

/// Beside a huge variance, the arithmetic's noise drowns a small nudge to it or to the first P.
double nudge_for(int id, const FilterHypothesis& hypothesis) {
  constexpr double usual = 1e-4;
  const bool is_first_sigma = id >= Number::start_sigma && id < Number::control;
  if (!hypothesis.has_vague_landmarks() || (id != Number::vague && !is_first_sigma)) return usual;
  // With κ the ratio of the variances, a nudge shows as 1/κ and the noise as 10⁻¹⁶ κ.
  const double clear =
      1e-13 * std::pow(hypothesis.number[Number::vague] / hypothesis.number[Number::range], 4);
  return is_first_sigma ? std::clamp(clear, usual, 0.02) : -std::clamp(clear, usual, 0.3);
}

/// Whether another hypothesis's slopes will do for this one.
bool suits(const Slopes& slopes, const Trial& trial, const PathProblem& problem) {
  const std::vector<int> used = problem.used_numbers(trial.hypothesis);
  const auto is_covered = [&](int id) {
    return !Number::is_motion(id) || trial.hypothesis.pinned[id] ||
           std::binary_search(slopes.free.begin(), slopes.free.end(), id);
  };
  return slopes.by_number.rows() == trial.residuals.size() &&
         std::all_of(used.begin(), used.end(), is_covered);
}

}  // namespace

Eigen::ArrayXd outlier_scale(const Trial& trial) { return (2 * trial.usual).max(least_scale); }

VectorXd cauchy_weights(const Trial& trial, const Eigen::ArrayXd& scale) {
  const Eigen::ArrayXXd of_groups = (trial.sizes.colwise() + scale).inverse();
  VectorXd weights(3 * of_groups.size());
  for (Eigen::Index i = 0; i < weights.size(); ++i) weights[i] = of_groups(i / 3);
  return weights;
}

Slopes slopes_at(ReplayScorer& scorer, const Trial& trial, const Window& window, const Slopes& known) {
  Slopes slopes{free_numbers(trial.hypothesis, scorer.problem(), window), {}};
  slopes.by_number.resize(trial.residuals.size(), std::ssize(slopes.free));
  for (int i = 0; i < std::ssize(slopes.free); ++i) {
    const int id = slopes.free[i];
    if (const auto at = std::find(known.free.begin(), known.free.end(), id); at != known.free.end()) {
      slopes.by_number.col(i) = known.by_number.col(at - known.free.begin());
      continue;
    }
    FilterHypothesis nudged = trial.hypothesis;
    const double nudge = nudge_for(id, nudged);
    nudged.number[id] = moved_number(nudged.number[id], id, nudge, scorer.problem());
    slopes.by_number.col(i) = (scorer.score(nudged, window).flat() - trial.flat()) / nudge;
  }
  return slopes;
}

Trial fit_numbers(ReplayScorer& scorer, Trial trial, const Window& window, int steps,
                  const Slopes* borrowed) {
  const PathProblem& problem = scorer.problem();
  if (borrowed != nullptr && !suits(*borrowed, trial, problem)) borrowed = nullptr;
  if (const auto anchor = anchor_of(trial.hypothesis, problem, window);
      anchor && borrowed == nullptr &&
      (trial.hypothesis.pinned << (Number::count - Number::perturbation)).none()) {
    const double factor = problem.given.number[*anchor] / trial.hypothesis.number[*anchor];
    if (std::abs(std::log(factor)) > 1 && std::isfinite(factor))
      trial = scorer.score(with_sigmas_scaled(trial.hypothesis, factor, problem), window);
  }
  double radius = 2;
  Slopes own;
  for (int count = 0; count < steps && trial.residuals.size() > 0 && !scorer.is_spent(); ++count) {
    if (borrowed == nullptr) own = slopes_at(scorer, trial, window);
    const Slopes& slopes = borrowed != nullptr ? *borrowed : own;
    if (slopes.free.empty()) break;
    const Eigen::ArrayXd scale = outlier_scale(trial);
    const double pull = 2 * trial.usual[0] / scale[0];
    const double loss = cauchy_loss(trial, scale, pull, slopes.free, problem);
    const NormalEquations equations(slopes, trial, cauchy_weights(trial, scale), pull, problem);
    double gain = 0;
    for (int attempt = 0; attempt < (borrowed != nullptr ? 2 : 5) && gain <= 0; ++attempt) {
      const VectorXd step = equations.step_within(radius);
      Trial next = scorer.score(moved_hypothesis(trial.hypothesis, slopes.free, step, problem), window);
      gain = loss - cauchy_loss(next, scale, pull, slopes.free, problem);
      radius = gain > 0 ? std::min(2.5 * radius, 4.0) : step.cwiseAbs().maxCoeff() / 4;
      if (gain > 0) trial = std::move(next);
    }
    if (gain < 0.01 * std::min(loss, 5.0) || loss < 1e-5) break;
  }
  return trial;
}

Trial with_least_worst_row(ReplayScorer& scorer, Trial trial, const Window& window) {
  if (trial.holds || trial.residuals.size() == 0 ||
      trial.residuals.cwiseAbs().maxCoeff() > 2 * residual_bound(window))
    return trial;
  const Slopes slopes = slopes_at(scorer, trial, window);
  if (slopes.free.empty()) return trial;
  VectorXd weights = VectorXd::Ones(trial.residuals.size());
  VectorXd step;
  for (int round = 0; round < 20; ++round) {
    step = NormalEquations(slopes, trial, weights, 0, scorer.problem()).step_within(0.3);
    const VectorXd left = (trial.flat() + slopes.by_number * step).cwiseAbs();
    if (left.maxCoeff() < 0.9 * residual_bound(window)) break;
    weights = weights.cwiseProduct(left);
    weights = (weights / weights.maxCoeff()).array() + 1e-6;
  }
  Trial better =
      scorer.score(moved_hypothesis(trial.hypothesis, slopes.free, step, scorer.problem()), window);
  return better.holds ? better : trial;
}

Settled settle(ReplayScorer& scorer, FilterHypothesis hypothesis, const Window& goal) {
  const std::size_t total = std::min(goal.rows, scorer.row_count(hypothesis));
  for (;;) {
    const std::size_t held = scorer.rows_held(hypothesis, goal);
    if (held >= total || scorer.is_spent()) return {hypothesis, held, held >= total && total > 0};
    Window window = goal;
    window.rows = std::min(total, std::max(scorer.opening_rows(hypothesis), held + held / 2) + 8);
    const Trial trial = with_least_worst_row(
        scorer, fit_numbers(scorer, scorer.score(hypothesis, window), window, 12), window);
    if (!trial.holds) return {hypothesis, held, false};
    hypothesis = trial.hypothesis;
  }
}

FilterHypothesis with_sigmas_scaled(FilterHypothesis hypothesis, double factor, const PathProblem& problem) {
  for (const int id : problem.used_numbers(hypothesis))
    hypothesis.number[id] *= Number::is_sigma(id) ? factor : 1;
  return hypothesis;
}

}  // namespace slamscope::checking
