#pragma once

#include "core/filter/state.h"

namespace slamscope {

/// EKF-SLAM as a textbook prints it, with whole matrices. `filter.algebra=dense` runs it, and the tests hold
/// the fast path to it.
struct DenseSlam {
  Eigen::VectorXd x;  ///< the pose (x, y, θ), then each landmark
  Eigen::MatrixXd P;  ///< its covariance
  int landmark_size;

  void predict(const Motion& motion);
  void update(const LinearReading& reading);
  /// Appends the landmark to x.
  void augment(const Placement& placement);
};

}  // namespace slamscope
