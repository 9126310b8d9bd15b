#include "core/diagnosis/comparison/evidence.h"

#include "core/diagnosis/comparison/joint_fit.h"
#include "core/math/angle.h"
#include "core/math/statistics.h"

namespace slamscope::faults {
namespace {

/// Each row votes for the smaller of its two errors, by the square of their difference.
bool second_wins(const std::vector<double>& first, const std::vector<double>& second) {
  std::vector<double> gaps(first.size());
  for (std::size_t i = 0; i < gaps.size(); ++i) gaps[i] = std::abs(first[i] - second[i]);
  const double widest = quantile(gaps, 0.99).value_or(0);
  double votes = 0;
  for (std::size_t i = 0; i < gaps.size(); ++i)
    votes += std::copysign(std::pow(std::min(gaps[i], widest), 2), std::abs(first[i]) - std::abs(second[i]));
  return votes >= 0;
}

}  // namespace

std::vector<Point> source_against_wheels(const Comparison& c, std::size_t source, Quantity quantity,
                                         const Calibration& calibration) {
  const DeadReckoning path(c.sources.odometry, calibration[0]);
  const Reckoning reckoning{c.sources, calibration, path};
  const double factor = (quantity == Quantity::length ? 1 : degrees(1)) / reckoning.unit_of(source, quantity);
  std::vector<Point> points;
  for (const Window& window : c.windows[source]) {
    for (const Residual& residual : reckoning.residuals(source, window)) {
      if (residual.quantity == quantity && std::isfinite(residual.error))
        points.emplace_back(factor * (residual.read - residual.error), factor * residual.read);
    }
  }
  return points;
}

Evidence plot_of(const Comparison& c, std::size_t source, Quantity quantity) {
  const MotionSource& own = c.sources.all[source];
  const bool is_length = quantity == Quantity::length;
  const std::string change = own.sees_halves() && !own.map.empty() ? "" : "change of ";
  const std::string what = own.sees_landmarks() && quantity != Quantity::heading
                               ? change + (is_length ? "range" : "bearing")
                           : is_length                                                      ? "travel"
                           : quantity == Quantity::heading && own.device == Device::compass ? "heading"
                                                                                            : "turn";
  const std::string unit = is_length ? " [m]" : " [°]";
  return {what + " by " + c.sources.all[0].words + unit, "by " + own.words + unit, {}, {}};
}

Contrast contrast(const Comparison& c, const Calibration& worse, const Calibration& better) {
  const DeadReckoning worse_path(c.sources.odometry, worse[0]);
  const DeadReckoning better_path(c.sources.odometry, better[0]);
  const Reckoning by_better{c.sources, better, better_path};
  const Stretches cut(c);
  Contrast result;
  double most = -std::numeric_limits<double>::infinity();
  for (std::size_t source = 1; source < c.now.size(); ++source) {
    if (!c.uses(source)) continue;
    const Rows rows = c.rows_of(source, c.windows[source]);
    const Eigen::ArrayXd bad = errors_of({c.sources, worse, worse_path}, source, c.windows[source]);
    const Eigen::ArrayXd good = errors_of(by_better, source, c.windows[source]);
    std::array<double, quantities> losses{};
    std::array<std::array<std::vector<double>, 2>, quantities> errors;
    for (Eigen::Index i = 0; i < rows.size(); ++i) {
      const double loss = robust_cost(bad[i] / rows.sigma[i]) - robust_cost(good[i] / rows.sigma[i]);
      const auto q = static_cast<int>(rows.quantity[i]);
      result.loss_by_half[2 * cut.of(by_better.span_of(source, c.windows[source][rows.window[i]]).low) /
                          stretch_count] += loss;
      losses[q] += loss;
      errors[q][0].push_back(bad[i]);
      errors[q][1].push_back(good[i]);
    }
    for (int q = 0; q < quantities; ++q) {
      if (errors[q][0].empty() || losses[q] <= most) continue;
      most = losses[q];
      result.wins_where_it_matters = second_wins(errors[q][0], errors[q][1]);
      result.source = source;
      result.quantity = static_cast<Quantity>(q);
      result.error = usual_size(errors[q][0]) / by_better.unit_of(source, result.quantity);
      result.best_error = usual_size(errors[q][1]) / by_better.unit_of(source, result.quantity);
    }
  }
  return result;
}

}  // namespace slamscope::faults
