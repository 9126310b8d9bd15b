#pragma once

#include "core/models/kinematics.h"

namespace slamscope {

/// Between an odometry reading and the true control: reading = A · control + b, for every kind of control.
struct OdometryCalibration {
  OdometryCalibration(ControlKind kind, const Parameters& parameters);

  [[nodiscard]] Control corrected(Control reading) const;
  [[nodiscard]] Control as_read(Control control) const;

  bool per_second;
  Matrix3 scale = Matrix3::Identity();          ///< A
  Matrix3 inverse_scale = Matrix3::Identity();  ///< A⁻¹
  Vector3 bias = Vector3::Zero();               ///< b, per second
  /// ∂A by the distance scale. It keeps the part of a control that is distance, and I less it the turn.
  Matrix3 distance_part = Vector3::UnitX().asDiagonal();
};

/// A model for true controls, made to take readings: `motion.distance_scale`, `.speed_bias`, `.turn_scale`,
/// `.turn_bias` and `.drift_angle`. Its noise stays that of the true control.
[[nodiscard]] MotionModelPointer calibrated(MotionModelPointer model, ControlKind kind,
                                            const Parameters& parameters);

}  // namespace slamscope
