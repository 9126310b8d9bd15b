// The whole of EKF-SLAM, written for reading. A model gives each step its value and its small Jacobians
// (core/models); here they are laid into full-size matrices, and multiplied out as in the book.
//
// Nearly all of these products are by zero or by one. State and MapStore skip them, for the same result.

#include "core/filter/dense_slam.h"

#include <Eigen/LU>

namespace slamscope {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

/// The robot moves by a control u, and the landmarks stay where they are:
///
///   x ← f(x, u)
///   P ← F P Fᵀ + Q
void DenseSlam::predict(const Motion& motion, Block block, const Matrix3& by_block) {
  const Index n = x.size();

  // F = ∂f/∂x. A landmark does not move, so its rows are those of the identity.
  MatrixXd F = MatrixXd::Identity(n, n);
  F.topLeftCorner<3, 3>() = motion.by_pose;
  F.block(0, block.offset, 3, block.size) = by_block.leftCols(block.size);

  // Q = G M Gᵀ, with G = ∂f/∂u and M the covariance of u, and any noise on the pose itself.
  const Matrix3& G = motion.by_control;
  const Matrix3& M = motion.control_noise;
  MatrixXd Q = MatrixXd::Zero(n, n);
  Q.topLeftCorner<3, 3>() = G * M * G.transpose() + motion.pose_noise;

  x.head<3>() = motion.pose;
  P = F * P * F.transpose() + Q;
}

/// A sensor reports z where the estimate expected h(x):
///
///   ν = z − h(x)         the innovation, with angles wrapped
///   S = H P Hᵀ + R       how large ν should be
///   K = P Hᵀ S⁻¹         how far each state moves for each unit of ν
///   x ← x + K ν
///   P ← P − K S Kᵀ       which is (I − K H) P
void DenseSlam::update(const LinearReading& reading, Block block) {
  const Index n = x.size();
  const Index m = reading.size;

  // H = ∂h/∂x. A reading depends on the pose and on at most one block; the other columns are zero.
  MatrixXd H = MatrixXd::Zero(m, n);
  H.leftCols(3) = reading.by_pose.topRows(m);
  H.middleCols(block.offset, block.size) = reading.by_landmark.topLeftCorner(m, block.size);

  const VectorXd innovation = reading.innovation.head(m);
  const MatrixXd R = reading.noise.topLeftCorner(m, m);
  const MatrixXd S = H * P * H.transpose() + R;
  const MatrixXd K = P * H.transpose() * S.inverse();

  // K has a row for every state, so one sighting moves the whole map, as far as it is correlated.
  x += K * innovation;
  x[2] = wrap(x[2]);
  P -= K * S * K.transpose();
}

/// A sighting z of a new landmark puts it at g(x, z):
///
///   x ← [x; g(x, z)]
///   P ← Y [P 0; 0 R] Yᵀ      with Y = [I 0; G_p G_z]
///
/// G_p = ∂g/∂x hands the landmark the robot's uncertainty, and with it a correlation with all the rest.
void DenseSlam::augment(const Placement& placement, Block block) {
  const Index n = x.size();
  const Index m = block.size;

  MatrixXd joint = MatrixXd::Zero(n + 3, n + 3);  // of x and z, which is padded to three numbers
  joint.topLeftCorner(n, n) = P;
  joint.bottomRightCorner<3, 3>() = placement.reading_noise;

  MatrixXd Y = MatrixXd::Identity(n, n + 3);
  Y.block(block.offset, 0, m, 3) = placement.by_pose.topRows(m);
  Y.block(block.offset, n, m, 3) = placement.by_reading.topRows(m);

  x.segment(block.offset, m) = placement.value.head(m);
  P = Y * joint * Y.transpose();
}

}  // namespace slamscope
