#include "core/checking/stages/innovation_size.h"

#include <Eigen/Eigenvalues>

#include "core/checking/stages/robust_fit.h"
#include "core/math/angle.h"

namespace slamscope::checking::stages {

std::optional<InnovationSize> measure_innovation(const Recording& recording, const Transition& transition,
                                                 const Matches& matches,
                                                 const std::vector<LinearMatch>& lines) {
  const int block = recording.layout().block;
  const int size = recording.log().reading_size;
  const std::vector<int> rows = rows_involved(matches, block);
  const auto count = std::ssize(rows);
  const auto rank = size * std::ssize(matches);
  if (rank >= count || std::ranges::any_of(matches, &Match::is_fresh) ||
      recording.layout().is_single_precision || !transition.after.is_finite())
    return std::nullopt;

  // In axes where P is the identity, ΔP has eigenvalues d from 0 to 1, and K R Kᵀ has d (1 − d).
  using Solver = Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd>;
  const Eigen::VectorXd scale = transition.before.P.diagonal()(rows).array().rsqrt();
  if (!scale.allFinite()) return std::nullopt;
  const Solver prior(
      Eigen::MatrixXd(scale.asDiagonal() * transition.before.P(rows, rows) * scale.asDiagonal()));
  constexpr double least = 1e-7;
  if (!(prior.eigenvalues()[0] > least)) return std::nullopt;
  const Eigen::MatrixXd whiten = prior.operatorInverseSqrt() * scale.asDiagonal();
  const Eigen::MatrixXd change = (transition.before.P - transition.after.P)(rows, rows);
  const Solver taken(Eigen::MatrixXd(whiten * change * whiten.transpose()));
  const Eigen::ArrayXd d = taken.eigenvalues().tail(rank);
  if (!(d[0] > least && d[rank - 1] < 1 - least) ||
      taken.eigenvalues().head(count - rank).cwiseAbs().maxCoeff() > 1e-4 * d[0])
    return std::nullopt;
  const Eigen::MatrixXd axes = taken.eigenvectors().rightCols(rank);
  const auto is_along_axes = [&](const Eigen::VectorXd& v) {
    return (v - axes * (axes.transpose() * v)).norm() <= 1e-4 * v.norm();
  };

  Eigen::VectorXd step = (transition.after.x - transition.before.x)(rows);
  for (int i = 0; i < count; ++i) {
    const bool may_be_wrapped =
        recording.layout().is_angle(rows[i]) && std::abs(transition.after.x[rows[i]]) <= 2 * pi;
    if (may_be_wrapped) step[i] = wrap(step[i]);
  }
  step = whiten * step;
  InnovationSize result{transition.record, d, Eigen::VectorXd(axes.transpose() * step).array()};
  result.is_exact = matches.size() == 1;
  bool has_right_h = true;  // then K itself is wrong, and the identity does not hold
  for (const LinearMatch& line : lines) {
    const Eigen::MatrixXd PHt =
        transition.before.P * dense_jacobian(line, size, transition.before.size(), block).transpose();
    for (int i = 0; i < size; ++i) has_right_h &= is_along_axes(whiten * PHt.col(i)(rows));
    result.squares += line.innovation.cwiseAbs2();
  }
  return !has_right_h && is_along_axes(step) && result.measured() > least ? std::optional(result)
                                                                          : std::nullopt;
}

std::vector<std::size_t> records_of_wrong_size(const std::vector<InnovationSize>& sizes, int rows) {
  constexpr std::size_t fewest = 8;
  constexpr double tolerance = 1e-4;
  if (sizes.size() < fewest) return {};
  const Eigen::VectorXd ones = Eigen::VectorXd::Constant(std::ssize(sizes), 1 / tolerance);
  Eigen::MatrixXd A(sizes.size(), rows);
  const auto ratios_with = [&](double of_step, double of_change) {
    for (int k = 0; k < A.rows(); ++k)
      A.row(k) = sizes[k].squares.head(rows) / (tolerance * sizes[k].measured(of_step, of_change));
    return Eigen::ArrayXd((Eigen::VectorXd(A * fit_linear(A, ones, 1)) - ones).array().abs());
  };
  const auto mostly_fit = [](const Eigen::ArrayXd& ratios) {
    return 10 * (ratios < 1).count() > 7 * ratios.size();
  };
  Eigen::ArrayXd ratios = ratios_with(1, 1);
  // A factor that somebody typed, with P⁺ = (I − K H) P or in Joseph's form.
  for (int percent = 5; percent < 100 && !mostly_fit(ratios); percent += 5) {
    const double factor = percent / 100.0;
    for (const double of_change : {factor, factor * (2 - factor)}) {
      if (const Eigen::ArrayXd other = ratios_with(factor, of_change); mostly_fit(other)) ratios = other;
    }
  }
  // Sightings that are taken in turn fit only roughly, so they count only once the rest shows a batch.
  const bool is_batch = mostly_fit(ratios);
  std::vector<std::size_t> wrong;
  for (int k = 0; k < A.rows(); ++k) {
    if (ratios[k] > 100 && (sizes[k].is_exact || is_batch)) wrong.push_back(sizes[k].record);
  }
  return wrong;
}

}  // namespace slamscope::checking::stages
