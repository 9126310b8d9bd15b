#pragma once

#include "core/models/registry.h"

namespace slamscope {

[[nodiscard]] SensorRegistration range_bearing_registration();
[[nodiscard]] SensorRegistration bearing_registration();
[[nodiscard]] SensorRegistration range_registration();
[[nodiscard]] SensorRegistration tag_registration();
[[nodiscard]] SensorRegistration wall_registration();
[[nodiscard]] SensorRegistration keyframe_registration();

/// The model that `motion.model` names, with nothing added around it.
[[nodiscard]] MotionModelPointer make_kinematics(ControlKind kind, const Parameters& parameters);

}  // namespace slamscope
