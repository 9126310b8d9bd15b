#pragma once

#include <limits>
#include <span>
#include <vector>

#include "core/filter/map_store.h"
#include "core/models/sensor_model.h"

namespace slamscope {

/// For a landmark that is given, not estimated, and for a reading that involves none.
inline constexpr int no_row = -1;

/// The covariance of the pose and one landmark.
struct Marginal {
  Matrix3 pose = Matrix3::Zero();
  Matrix3 cross = Matrix3::Zero();  ///< rows: the landmark; columns: the pose
  Matrix3 landmark = Matrix3::Zero();

  /// H P Hᵀ
  [[nodiscard]] Matrix3 project(const Matrix3& by_pose, const Matrix3& by_landmark) const;
  [[nodiscard]] Eigen::Matrix<double, 6, 6> joint() const;
};

/// A reading as the Kalman update takes it: linear in the pose and in the block at `row`.
struct LinearReading {
  int size = 0;  ///< 0: the reading is undefined here
  int row = no_row;
  Vector3 expected = Vector3::Zero();    ///< ẑ
  Vector3 innovation = Vector3::Zero();  ///< ν
  Matrix3 by_pose = Matrix3::Zero();     ///< the non-zero columns of H
  Matrix3 by_landmark = Matrix3::Zero();
  Matrix3 noise = Matrix3::Zero();  ///< R
};

struct UpdateResult {
  bool applied = false;
  double nis = 0;
  double determinant = 1;                    ///< of S
  Vector3 whitened = Vector3::Zero();        ///< L⁻¹ν
  Vector3 inverse_sigmas = Vector3::Zero();  ///< the diagonal of L⁻¹
};

/// K = H_p⁻¹ C (C + R)⁻¹ of State::update_relative_pose(), where C = H P Hᵀ is `projected`.
[[nodiscard]] Matrix3 relative_pose_gain(const LinearReading& reading, const Matrix3& projected);

struct DenseSlam;

/// The Gaussian over the pose and the blocks of a MapStore, with the Kalman filter's linear steps. It knows
/// no robot. Every step throws a FilterFault rather than leave a number that is not finite.
class State {
 public:
  State(const Pose& pose, const Matrix3& covariance, int landmark_size);

  /// Carries on where the covariance has stopped being positive, as a filter with a mistake in it would.
  void tolerate_indefinite_covariance() { strict_ = false; }
  /// Takes every step with whole matrices, as filter/dense_slam.cpp prints them.
  void use_dense_algebra() { dense_ = true; }
  [[nodiscard]] bool uses_dense_algebra() const { return dense_; }

  [[nodiscard]] const Pose& pose() const { return pose_; }
  [[nodiscard]] const Matrix3& pose_covariance() const { return covariance_; }
  [[nodiscard]] const MapStore& map() const { return map_; }
  [[nodiscard]] Marginal marginal(int row) const;
  /// The covariance between two readings' predictions, Hₐ P H_bᵀ.
  [[nodiscard]] Matrix3 covariance_between(const LinearReading& a, const LinearReading& b) const;
  /// All of P: the pose, then the map's rows. For display and tests.
  [[nodiscard]] Eigen::MatrixXd dense_covariance() const;

  /// The pose as last predicted, and a landmark as first placed.
  [[nodiscard]] const Pose& first_pose() const { return first_pose_; }
  [[nodiscard]] const Vector3& first_landmark(int row) const {
    return first_landmarks_[row / least_block_size];
  }

  /// Adds three states that the motion depends on. They must come before any landmark.
  void add_calibration(const Vector3& value, const Matrix3& covariance) {
    map_.add_calibration(value, covariance);
  }
  [[nodiscard]] Vector3 calibration() const { return map_.mean(MapStore::calibration_row); }

  void predict(const Motion& motion);
  /// Where the new pose also depends on the block at `row`, such as the calibration, with this Jacobian.
  void predict(const Motion& motion, const Matrix3& by_block, int row);

  /// A reading whose NIS is over `gate` changes nothing.
  UpdateResult update(const LinearReading& reading, double gate = std::numeric_limits<double>::infinity());
  /// Takes a reading of the whole pose relative to a landmark, and corrects only that relative pose: a
  /// Schmidt update, which sweeps no covariance. P stays right for its gain, which is the Kalman gain where
  /// the relative pose is independent of the map.
  UpdateResult update_relative_pose(const LinearReading& reading);

  /// Returns the new landmark's row.
  int augment(const Placement& placement) { return augment(placement, map_.landmark_size()); }
  int augment(const Placement& placement, int size);
  void remove(int row) { map_.remove(row); }

  /// Moves every position to `pose` and `means`, while each position's error gains its lever times the
  /// heading's error.
  void reanchor(const Pose& pose, const Point& pose_lever, std::span<const double> means,
                std::span<const double> levers);

 private:
  static constexpr int least_block_size = 2;

  template <int m, int l>
  UpdateResult update_sized(const LinearReading& reading, double gate);
  void check_pose() const;
  [[nodiscard]] DenseSlam as_dense() const;
  void adopt(const DenseSlam& dense);
  int augment_densely(const Placement& placement, int size);
  void predict_densely(const Motion& motion, const Matrix3& by_block, int row);

  Pose pose_;
  Matrix3 covariance_;
  MapStore map_;
  Pose first_pose_;
  std::vector<Vector3> first_landmarks_;
  double largest_variance_ = 0;  ///< of the pose so far, which sets the scale of rounding errors
  bool strict_ = true;
  bool dense_ = false;
};

}  // namespace slamscope
