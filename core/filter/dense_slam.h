#pragma once

#include "core/filter/state.h"

namespace slamscope {

/// EKF-SLAM as a textbook prints it, with whole matrices. `filter.algebra=dense` runs it, and the tests hold
/// the fast path to it.
struct DenseSlam {
  /// Some rows of x: a landmark, or the calibration.
  struct Block {
    Eigen::Index offset = 0;
    Eigen::Index size = 0;
  };

  Eigen::VectorXd x;  ///< the pose (x, y, θ), then each block
  Eigen::MatrixXd P;  ///< its covariance

  /// The motion may depend on a block of calibration, by `by_block`.
  void predict(const Motion& motion, Block block, const Matrix3& by_block);
  /// The reading depends on the pose and on this block, which may be empty.
  void update(const LinearReading& reading, Block block);
  /// Puts the landmark in this block, whose rows are zero so far.
  void augment(const Placement& placement, Block block);
};

}  // namespace slamscope
