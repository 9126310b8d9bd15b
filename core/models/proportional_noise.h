#pragma once

#include "core/models/kinematics.h"

namespace slamscope {

/// The model with control noise that grows with the motion: the four α of Thrun, Burgard and Fox,
/// Probabilistic Robotics, chapter 5.
[[nodiscard]] MotionModelPointer with_proportional_noise(MotionModelPointer model, ControlKind kind,
                                                         const Parameters& parameters);

}  // namespace slamscope
