#pragma once

#include <functional>

#include <Eigen/Core>

// Least squares in which a few records may be wrong, and the rest are exact. Residuals are in units of their
// tolerance, and each record weighs 1/(1 + |r|²).
namespace slamscope::checking::stages {

[[nodiscard]] Eigen::VectorXd least_squares(const Eigen::MatrixXd& A, const Eigen::VectorXd& b);

/// Solves A p = b, in which each record has `rows` rows.
[[nodiscard]] Eigen::VectorXd fit_linear(const Eigen::MatrixXd& A, const Eigen::VectorXd& b, int rows);

using Residuals = std::function<Eigen::VectorXd(const Eigen::VectorXd& parameters, std::size_t record)>;

/// Gauss-Newton, for parameters of about unit size.
[[nodiscard]] Eigen::VectorXd fit_nonlinear(Eigen::VectorXd parameters, std::size_t records,
                                            const Residuals& residuals);

}  // namespace slamscope::checking::stages
