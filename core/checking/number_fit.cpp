#include "core/checking/number_fit.h"

#include <algorithm>

#include <Eigen/Cholesky>

#include "core/checking/coordinates.h"

namespace slamscope::checking {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr double least_scale = 25;

Theory moved_theory(Theory theory, const std::vector<int>& free, const VectorXd& step,
                    const Subject& subject) {
  for (int i = 0; i < std::ssize(free); ++i) {
    if (step[i] != 0)
      theory.number[free[i]] = moved_number(theory.number[free[i]], free[i], step[i], subject);
  }
  return theory;
}

/// A path fixes only the ratios of the sigmas, so one of them stays, unless something else gives the scale.
std::optional<int> anchor_of(const Theory& theory, const Subject& subject, const Window& window) {
  const std::vector<int> used = subject.used_numbers(theory);
  const bool has_scale = !subject.replicable || subject.has_logged_control_noise ||
                         (window.uses_extras && subject.estimate.extras.front().covariance) ||
                         std::any_of(used.begin(), used.end(), [&](int id) {
                           return Number::is_sigma(id) && theory.pinned[id] && theory.number[id] > 0;
                         });
  const auto anchor = std::find_if(used.begin(), used.end(), Number::is_sensor);
  return has_scale || anchor == used.end() ? std::nullopt : std::optional(*anchor);
}

std::vector<int> free_numbers(const Theory& theory, const Subject& subject, const Window& window) {
  std::vector<int> free = subject.used_numbers(theory);
  const std::optional<int> anchor = anchor_of(theory, subject, window);
  std::erase_if(free, [&](int id) { return theory.pinned[id] || id == anchor; });
  return free;
}

/// `pull` is towards the given numbers. It keeps the fit from absurd ones, and fades as the fit gets exact.
double cauchy_loss(const Trial& trial, const Eigen::ArrayXd& scale, double pull, const std::vector<int>& free,
                   const Subject& subject) {
  return (1 + trial.sizes.colwise() / scale).log().sum() + pull * oddness(trial.theory, free, subject);
}

struct NormalEquations {
  MatrixXd curvature;
  VectorXd descent;

  NormalEquations(const Slopes& slopes, const Trial& trial, const VectorXd& weights, double pull,
                  const Subject& subject) {
    const MatrixXd weighted = weights.asDiagonal() * slopes.by_number;
    curvature = weighted.transpose() * slopes.by_number;
    descent = -weighted.transpose() * trial.flat();
    for (int i = 0; i < std::ssize(slopes.free); ++i) {
      const double odd = oddness(trial.theory.number[slopes.free[i]], slopes.free[i], subject);
      curvature(i, i) += pull / (1 + odd * odd) / (usual_distance * usual_distance);
      descent[i] -= pull / (1 + odd * odd) * odd / usual_distance;
      if (!Number::is_sigma(slopes.free[i]) || trial.theory.number[slopes.free[i]] > 0 || descent[i] > 0)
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
double nudge_for(int id, const Theory& theory) {
  constexpr double usual = 1e-4;
  const bool is_first_sigma = id >= Number::start_sigma && id < Number::control;
  if (!theory.has_vague_landmarks() || (id != Number::vague && !is_first_sigma)) return usual;
  // With κ the ratio of the variances, a nudge shows as 1/κ and the noise as 10⁻¹⁶ κ.
  const double clear = 1e-13 * std::pow(theory.number[Number::vague] / theory.number[Number::range], 4);
  return is_first_sigma ? std::clamp(clear, usual, 0.02) : -std::clamp(clear, usual, 0.3);
}

/// Whether another theory's slopes will do for this one.
bool suits(const Slopes& slopes, const Trial& trial, const Subject& subject) {
  const std::vector<int> used = subject.used_numbers(trial.theory);
  const auto is_covered = [&](int id) {
    return !Number::is_motion(id) || trial.theory.pinned[id] ||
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

Slopes slopes_at(Judge& judge, const Trial& trial, const Window& window, const Slopes& known) {
  Slopes slopes{free_numbers(trial.theory, judge.subject(), window), {}};
  slopes.by_number.resize(trial.residuals.size(), std::ssize(slopes.free));
  for (int i = 0; i < std::ssize(slopes.free); ++i) {
    const int id = slopes.free[i];
    if (const auto at = std::find(known.free.begin(), known.free.end(), id); at != known.free.end()) {
      slopes.by_number.col(i) = known.by_number.col(at - known.free.begin());
      continue;
    }
    Theory nudged = trial.theory;
    const double nudge = nudge_for(id, nudged);
    nudged.number[id] = moved_number(nudged.number[id], id, nudge, judge.subject());
    slopes.by_number.col(i) = (judge.judge(nudged, window).flat() - trial.flat()) / nudge;
  }
  return slopes;
}

Trial fit_numbers(Judge& judge, Trial trial, const Window& window, int steps, const Slopes* borrowed) {
  const Subject& subject = judge.subject();
  if (borrowed != nullptr && !suits(*borrowed, trial, subject)) borrowed = nullptr;
  if (const auto anchor = anchor_of(trial.theory, subject, window);
      anchor && borrowed == nullptr && (trial.theory.pinned << (Number::count - Number::knob)).none()) {
    const double factor = subject.given.number[*anchor] / trial.theory.number[*anchor];
    if (std::abs(std::log(factor)) > 1 && std::isfinite(factor))
      trial = judge.judge(with_sigmas_scaled(trial.theory, factor, subject), window);
  }
  double radius = 2;
  Slopes own;
  for (int count = 0; count < steps && trial.residuals.size() > 0 && !judge.is_spent(); ++count) {
    if (borrowed == nullptr) own = slopes_at(judge, trial, window);
    const Slopes& slopes = borrowed != nullptr ? *borrowed : own;
    if (slopes.free.empty()) break;
    const Eigen::ArrayXd scale = outlier_scale(trial);
    const double pull = 2 * trial.usual[0] / scale[0];
    const double loss = cauchy_loss(trial, scale, pull, slopes.free, subject);
    const NormalEquations equations(slopes, trial, cauchy_weights(trial, scale), pull, subject);
    double gain = 0;
    for (int attempt = 0; attempt < (borrowed != nullptr ? 2 : 5) && gain <= 0; ++attempt) {
      const VectorXd step = equations.step_within(radius);
      Trial next = judge.judge(moved_theory(trial.theory, slopes.free, step, subject), window);
      gain = loss - cauchy_loss(next, scale, pull, slopes.free, subject);
      radius = gain > 0 ? std::min(2.5 * radius, 4.0) : step.cwiseAbs().maxCoeff() / 4;
      if (gain > 0) trial = std::move(next);
    }
    if (gain < 0.01 * std::min(loss, 5.0) || loss < 1e-5) break;
  }
  return trial;
}

Trial with_least_worst_row(Judge& judge, Trial trial, const Window& window) {
  if (trial.holds || trial.residuals.size() == 0 ||
      trial.residuals.cwiseAbs().maxCoeff() > 2 * residual_bound(window))
    return trial;
  const Slopes slopes = slopes_at(judge, trial, window);
  if (slopes.free.empty()) return trial;
  VectorXd weights = VectorXd::Ones(trial.residuals.size());
  VectorXd step;
  for (int round = 0; round < 20; ++round) {
    step = NormalEquations(slopes, trial, weights, 0, judge.subject()).step_within(0.3);
    const VectorXd left = (trial.flat() + slopes.by_number * step).cwiseAbs();
    if (left.maxCoeff() < 0.9 * residual_bound(window)) break;
    weights = weights.cwiseProduct(left);
    weights = (weights / weights.maxCoeff()).array() + 1e-6;
  }
  Trial better = judge.judge(moved_theory(trial.theory, slopes.free, step, judge.subject()), window);
  return better.holds ? better : trial;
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

Theory with_sigmas_scaled(Theory theory, double factor, const Subject& subject) {
  for (const int id : subject.used_numbers(theory)) theory.number[id] *= Number::is_sigma(id) ? factor : 1;
  return theory.with_gate(theory.gate() / (factor * factor));
}

}  // namespace slamscope::checking
