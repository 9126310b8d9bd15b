#include "core/diagnosis/comparison/leftover.h"

#include <Eigen/Dense>

#include "core/diagnosis/comparison/general_errors.h"
#include "core/diagnosis/comparison/joint_fit.h"
#include "core/diagnosis/comparison/odometry_noise.h"

namespace slamscope::faults {
namespace {

/// The share of y's sum of squares that a ridge regression foretells, each fold from the others.
double foretold_share(Eigen::MatrixXd X, const Eigen::VectorXd& y, const std::vector<std::size_t>& fold_of,
                      std::size_t folds) {
  constexpr double ridge = 0.01;  // of each column's sum of squares
  for (Eigen::Index j = 0; j < X.cols(); ++j) X.col(j) /= std::max(X.col(j).norm(), 1e-9);
  std::vector<fit::Quadratic> parts;
  fit::Quadratic total{Eigen::VectorXd::Zero(X.cols()),
                       ridge * Eigen::MatrixXd::Identity(X.cols(), X.cols())};
  for (std::size_t fold = 0; fold < folds; ++fold) {
    std::vector<Eigen::Index> members;
    for (Eigen::Index i = 0; i < y.size(); ++i) {
      if (fold_of[i] == fold) members.push_back(i);
    }
    const Eigen::MatrixXd own = X(members, Eigen::all);
    total += parts.emplace_back(fit::Quadratic{-own.transpose() * y(members), own.transpose() * own});
  }
  double gain = 0;
  for (const fit::Quadratic& part : parts)
    gain -= 2 * part.at(-fit::solve(total.curvature - part.curvature, total.slope - part.slope));
  return gain / (y.squaredNorm() + 1e-12);
}

Leftovers leftovers_in(const Comparison& c, const std::optional<Comparison>& noisier, std::size_t source,
                       const Rows& rows) {
  constexpr std::size_t folds = 8;
  constexpr double clip = 3;            // [σ]
  constexpr double least_size = 0.015;  // of the usual reading; less does no harm
  constexpr double finest = 0.01;       // likewise [m] or [rad]
  const std::vector<Window>& windows = c.windows[source];
  const DeadReckoning path(c.sources.odometry, c.now[0]);
  const Reckoning reckoning{c.sources, c.now, path};
  Rows moved = rows;
  if (noisier) moved.error = noisier->rows_of(source, windows).error;
  const Eigen::MatrixXd moved_slopes = noisier ? general_slopes(*noisier, source, moved) : Eigen::MatrixXd();
  const Eigen::MatrixXd slopes = general_slopes(c, source, rows);
  const Stretches cut(c);
  Leftovers all;
  for (const Quantity quantity : {Quantity::length, Quantity::angle, Quantity::heading}) {
    std::vector<Eigen::Index> members;
    for (Eigen::Index i = 0; i < rows.size(); ++i) {
      if (rows.quantity[i] == quantity) members.push_back(i);
    }
    if (members.size() < 4 * folds) continue;
    const auto size_of = [&](const Eigen::ArrayXd& values) {
      const Eigen::ArrayXd own = values(members);
      return usual_size({own.begin(), own.end()});
    };
    std::vector<std::size_t> fold_of;
    fold_of.reserve(members.size());
    for (const Eigen::Index i : members)
      fold_of.push_back(cut.of(reckoning.span_of(source, windows[rows.window[i]]).low) * folds /
                        stretch_count);
    const Eigen::VectorXd y = (rows.error / rows.sigma)(members).max(-clip).min(clip);
    double share = foretold_share(slopes(members, Eigen::all), y, fold_of, folds);
    if (noisier) {
      // Noise in the motion foretells its own error. The added noise is half of all, and so shows half of
      // that.
      const Eigen::VectorXd added = ((moved.error - rows.error) / rows.sigma)(members).max(-clip).min(clip);
      share -= 2 * std::max(0.0, foretold_share(moved_slopes(members, Eigen::all), added, fold_of, folds)) *
               added.squaredNorm() / y.squaredNorm();
    }
    if (share > 0 &&
        std::sqrt(share) * size_of(rows.error) >
            std::max(least_size * size_of(rows.read), finest * reckoning.unit_of(source, quantity)))
      all[static_cast<int>(quantity)] = {share, share * y.squaredNorm() / 2, quantity,
                                         c.windows_end_to_end(source)};
  }
  return all;
}

}  // namespace

std::optional<Quantity> gross_disagreement(const Comparison& c, const Calibration& calibration,
                                           std::size_t source) {
  constexpr double gross = 0.55;  // of the usual reading
  constexpr double beyond_noise = 2.5;
  constexpr double least_error = 0.05;  // [m] or [rad]
  const MotionSource& own = c.sources.all[source];
  const DeadReckoning path(c.sources.odometry, calibration[0]);
  const Reckoning reckoning{c.sources, calibration, path};
  std::array<std::vector<double>, quantities> reads;
  std::array<std::vector<double>, quantities> errors;
  std::array<std::vector<double>, quantities>
      jitters;  // from one window of a series to the next, which is the noise
  std::map<int, Residuals> latest;
  for (const Window& window : c.windows[source]) {
    const Residuals residuals = reckoning.residuals(source, window);
    const Residuals before =
        std::exchange(latest[own.observations[window.members.front()].series], residuals);
    for (std::size_t i = 0; i < residuals.size(); ++i) {
      const auto q = static_cast<int>(residuals[i].quantity);
      if (!std::isfinite(residuals[i].error)) continue;
      reads[q].push_back(residuals[i].read);
      errors[q].push_back(residuals[i].error);
      if (i < before.size() && std::isfinite(before[i].error))
        jitters[q].push_back((residuals[i].error - before[i].error) / std::sqrt(2));
    }
  }
  for (const Quantity quantity : {Quantity::angle, Quantity::length}) {
    const auto q = static_cast<int>(quantity);
    if (usual_size(errors[q]) > std::max({gross * usual_size(reads[q]), beyond_noise * usual_size(jitters[q]),
                                          least_error * reckoning.unit_of(source, quantity)}))
      return quantity;
  }
  return std::nullopt;
}

std::vector<Leftovers> leftovers_of(const Comparison& c) {
  std::vector<Rows> rows;
  rows.reserve(c.now.size());
  for (std::size_t i = 0; i < c.now.size(); ++i) rows.push_back(c.rows_of(i, c.windows[i]));
  const std::optional<Comparison> noisier = with_noise_doubled(c, rows);
  std::vector<Leftovers> all(rows.size());
  for (std::size_t i = 1; i < rows.size(); ++i) {
    if (c.uses(i)) all[i] = leftovers_in(c, noisier, i, rows[i]);
  }
  return all;
}

}  // namespace slamscope::faults
