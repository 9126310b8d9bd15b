#pragma once

#include <Eigen/LU>

#include "core/math/types.h"

namespace slamscope {

/// One Gauss-Newton step for a pose: minimizes Σ w·|r + J δ|² over the residuals that are added.
class PoseSolver {
 public:
  /// Up to three residuals, padded with zeros.
  void add(const Vector3& residual, const Matrix3& by_pose, double weight = 1) {
    information_ += weight * by_pose.transpose() * by_pose;
    gradient_ += weight * by_pose.transpose() * residual;
  }

  /// A point, at `arm` (world axes) from the pose, that lies `distance` off a line with this normal.
  void add_point_to_line(const Point& arm, const Point& normal, double distance, double weight = 1) {
    const Vector3 J(normal.x(), normal.y(), normal.dot(Point(-arm.y(), arm.x())));
    information_ += weight * J * J.transpose();
    gradient_ += weight * distance * J;
  }

  [[nodiscard]] const Matrix3& information() const { return information_; }
  [[nodiscard]] const Vector3& gradient() const { return gradient_; }
  /// `damping` is added to the information, and holds a direction that the residuals leave open.
  [[nodiscard]] Matrix3 covariance(double damping = 0) const {
    return (information_ + damping * Matrix3::Identity()).inverse();
  }
  [[nodiscard]] Vector3 step(double damping = 0) const { return -(covariance(damping) * gradient_); }

 private:
  Matrix3 information_ = Matrix3::Zero();
  Vector3 gradient_ = Vector3::Zero();
};

}  // namespace slamscope
