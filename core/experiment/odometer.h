#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "core/log/odometry_readings.h"
#include "core/models/odometry_calibration.h"

namespace slamscope {

/// The gyro's turn against the wheels', over the same time.
struct TurnComparison {
  double innovation = 0;                     ///< gyro less wheels [rad]
  double variance = 0;                       ///< of that, by their noise
  Vector3 by_calibration = Vector3::Zero();  ///< H

  TurnComparison& operator+=(const TurnComparison& other) {
    innovation += other.innovation;
    variance += other.variance;
    by_calibration += other.by_calibration;
    return *this;
  }
};

/// What the gyro and the learned calibration add to a Motion.
struct OdometerStep {
  Matrix3 by_calibration = Matrix3::Zero();
  std::optional<TurnComparison> gyro;
};

/// Makes one motion of the wheels and the gyro, under a calibration that the filter may be learning: the
/// gyro's bias, the distance scale and the turn scale.
///
/// The fused turn is the mean of the two, weighted by their noise. Its error is independent of their
/// difference, so that can be a reading of the calibration without counting anything twice.
class Odometer {
 public:
  /// Null where the wheels' model needs nothing added. Throws an InputError for a bad `filter.learn`.
  [[nodiscard]] static std::shared_ptr<const Odometer> make(const Log& log, const LogTraits& traits,
                                                            const Parameters& parameters,
                                                            std::vector<std::string>& notices);

  Odometer(const Log& log, const Parameters& parameters, bool uses_gyro, std::array<bool, 3> learned);

  [[nodiscard]] bool learns() const { return learned_[0] || learned_[1] || learned_[2]; }
  [[nodiscard]] bool learns(int row) const { return learned_[row]; }
  [[nodiscard]] bool uses_gyro() const { return !gyro_.empty(); }
  /// As the parameters state it. A value that is not learned has no variance.
  [[nodiscard]] const Vector3& stated_calibration() const { return stated_; }
  [[nodiscard]] const Matrix3& stated_covariance() const { return stated_covariance_; }

  /// The control from which the wheels' model, which has the stated scales, makes the step of these ones.
  [[nodiscard]] Control recalibrated(Control control, const Vector3& calibration) const;

  /// Takes the wheels' motion for that control, from this heading, and fuses the gyro into it.
  [[nodiscard]] OdometerStep fuse(Motion& motion, double heading, const Control& control, std::size_t frame,
                                  const Vector3& calibration) const;

 private:
  /// ∂control/∂(the two scales), in the calibration's columns, for a recalibrated control of this value.
  [[nodiscard]] Matrix3 control_by_calibration(const Vector3& value, double duration,
                                               const Vector3& calibration) const;

  OdometryCalibration wheels_;
  std::array<bool, 3> learned_;
  Vector3 stated_;
  Matrix3 stated_covariance_ = Matrix3::Zero();
  double gyro_variance_;                   ///< of one sample
  std::vector<std::uint32_t> reading_of_;  ///< by frame
  std::vector<GyroMean> gyro_;             ///< by reading
  std::vector<Vector3> neighbours_;        ///< by reading: the mean control of those around it
};

}  // namespace slamscope
