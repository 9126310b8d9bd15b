#pragma once

#include <span>
#include <vector>

#include "core/checking/path/replay/replica_sensor.h"

namespace slamscope::checking {

/// x and the whole of P, with the Kalman steps as a hypothesis has them. Nothing here checks that P stays
/// positive.
class ReplicaState {
 public:
  /// `hypothesis` must outlive this.
  explicit ReplicaState(const FilterHypothesis& hypothesis);

  void predict(const Motion& motion);
  /// One sighting, or several that were made linear at one state.
  void update(std::span<LinearSighting> lines);
  /// Returns the landmark's row.
  int augment(const NewLandmark& landmark);

  [[nodiscard]] Pose pose() const { return x_.head<3>(); }
  [[nodiscard]] Matrix3 pose_covariance() const { return P_.topLeftCorner<3, 3>(); }
  [[nodiscard]] Point landmark(int row) const { return x_.segment<2>(row); }
  [[nodiscard]] int size() const { return size_; }

  void move_by(const Vector3& gap);
  void move_landmark(int row, const Point& position) { x_.segment<2>(row) = position; }
  void set_pose_covariance(const Matrix3& covariance) { P_.topLeftCorner<3, 3>() = covariance; }

 private:
  /// Leaves P Hᵀ in `PHt_` and the gain in `K_`.
  void find_gain(const LinearSighting& line, const Eigen::MatrixXd& P);
  void make_room(int room);
  void shrink(double factor);
  void update_with_summed_gains(std::span<const LinearSighting> lines);
  // With `matrix_algebra`, P is no longer symmetric, and these take no short cuts.
  void predict_with_whole_matrices(const Motion& motion);
  void update_with_whole_matrices(std::span<const LinearSighting> lines);
  void keep_heading_in_its_interval();

  const FilterHypothesis& hypothesis_;
  double vague_variance_;  ///< of the landmarks that wait for their first sighting
  int size_ = 3;           ///< the matrices have room to spare
  Eigen::VectorXd x_;
  Eigen::MatrixXd P_;
  Eigen::MatrixXd P_before_;
  Eigen::VectorXd step_;
  Eigen::MatrixX2d PHt_;
  Eigen::Matrix2Xd scaled_HP_;
  Eigen::MatrixX2d K_;
};

}  // namespace slamscope::checking
