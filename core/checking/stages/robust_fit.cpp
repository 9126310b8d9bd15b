#include "core/checking/stages/robust_fit.h"

#include <cmath>
#include <utility>
#include <vector>

#include <Eigen/QR>

namespace slamscope::checking::stages {
namespace {

Eigen::VectorXd finite_part(const Eigen::VectorXd& residual) {
  constexpr double huge = 1e30;
  return (residual.array().abs() < huge).select(residual, huge);
}

}  // namespace

Eigen::VectorXd least_squares(const Eigen::MatrixXd& A, const Eigen::VectorXd& b) {
  if (A.size() == 0 || !A.allFinite() || !b.allFinite()) return Eigen::VectorXd::Zero(A.cols());
  const Eigen::VectorXd scale = (A.colwise().norm().array() + 1e-150).inverse();
  Eigen::CompleteOrthogonalDecomposition<Eigen::MatrixXd> solver;
  solver.setThreshold(1e-10);
  solver.compute(A * scale.asDiagonal());
  return scale.cwiseProduct(solver.solve(b));
}

Eigen::VectorXd fit_linear(const Eigen::MatrixXd& A, const Eigen::VectorXd& b, int rows) {
  constexpr int most_rounds = 8;
  Eigen::VectorXd solution = least_squares(A, b);
  Eigen::VectorXd weights(b.size());
  double last_loss = std::numeric_limits<double>::infinity();
  for (int round = 0; round < most_rounds; ++round) {
    const Eigen::VectorXd residual = A * solution - b;
    double loss = 0;
    for (Eigen::Index at = 0; at < b.size(); at += rows) {
      const double square = residual.segment(at, rows).squaredNorm();
      weights.segment(at, rows).setConstant(1 / std::sqrt(1 + square));
      loss += std::log1p(square);
    }
    if (loss < 0.1 || !(loss < 0.99 * last_loss)) break;
    last_loss = loss;
    solution = least_squares(weights.asDiagonal() * A, weights.cwiseProduct(b));
  }
  return solution;
}

Eigen::VectorXd fit_nonlinear(Eigen::VectorXd parameters, std::size_t records, const Residuals& residuals) {
  constexpr int most_rounds = 15;
  constexpr double nudge = 1e-6;
  constexpr double longest_step = 3;
  std::vector<Eigen::VectorXd> at(records);
  const auto loss_at = [&](const Eigen::VectorXd& trial) {
    double loss = 0;
    for (std::size_t k = 0; k < records; ++k) {
      at[k] = finite_part(residuals(trial, k));
      loss += std::log1p(at[k].squaredNorm());
    }
    return loss;
  };
  const Eigen::Index size = parameters.size();
  double loss = size > 0 ? loss_at(parameters) : 0;
  for (int round = 0; round < most_rounds && loss > 1e-4; ++round) {
    Eigen::MatrixXd normal = Eigen::MatrixXd::Zero(size, size);
    Eigen::VectorXd slope = Eigen::VectorXd::Zero(size);
    for (std::size_t k = 0; k < records; ++k) {
      Eigen::MatrixXd J(at[k].size(), size);
      for (Eigen::Index j = 0; j < size; ++j)
        J.col(j) =
            (finite_part(residuals(parameters + nudge * Eigen::VectorXd::Unit(size, j), k)) - at[k]) / nudge;
      const double weight = 1 / (1 + at[k].squaredNorm());
      normal += weight * J.transpose().lazyProduct(J);
      slope += weight * J.transpose().lazyProduct(at[k]);
    }
    Eigen::VectorXd step = -least_squares(normal, slope);
    step /= std::max(1.0, step.cwiseAbs().maxCoeff() / longest_step);
    double next = loss_at(parameters + step);
    for (int halvings = 0; halvings < 3 && !(next < loss); ++halvings)
      next = loss_at(parameters + (step /= 3));
    if (!(next < loss)) break;
    parameters += step;
    if (std::exchange(loss, next) - next < 0.002 * next) break;
  }
  return parameters;
}

}  // namespace slamscope::checking::stages
