#pragma once

#include <memory>
#include <string>
#include <vector>

#include "core/log/log.h"
#include "core/parameters/parameters.h"

namespace slamscope {

/// The name and unit of one row of a vector.
struct Quantity {
  std::string name;
  std::string unit;
};

/// Where a control takes the robot, and how that moves with each input.
struct Motion {
  Pose pose = Pose::Zero();
  Matrix3 by_pose = Matrix3::Identity();    ///< F
  Matrix3 by_control = Matrix3::Zero();     ///< G
  Matrix3 control_noise = Matrix3::Zero();  ///< M, of the control's value
  Matrix3 pose_noise = Matrix3::Zero();     ///< slip and additive noise

  /// Q = G M Gᵀ + the noise on the pose itself.
  [[nodiscard]] Matrix3 noise() const {
    return by_control * control_noise * by_control.transpose() + pose_noise;
  }
};

class MotionModel {
 public:
  virtual ~MotionModel() = default;
  [[nodiscard]] virtual Motion move(const Pose& robot, const Control& control) const = 0;
  [[nodiscard]] virtual std::vector<Quantity> control_quantities() const = 0;
};

/// The model for a kind of control, with the geometry, the calibration and all the noise that `motion.*` asks
/// for.
[[nodiscard]] std::shared_ptr<const MotionModel> make_motion_model(ControlKind kind,
                                                                   const Parameters& parameters);

}  // namespace slamscope
