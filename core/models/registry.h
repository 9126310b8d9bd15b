#pragma once

#include <functional>

#include "core/models/kinematics.h"
#include "core/models/sensors.h"
#include "core/parameters/model_rows.h"

// A registered model is a value of `sensor.kind` or `motion.model`, and works wherever a built-in one does:
// in flags, scenario files, the simulator, Monte-Carlo studies and tuning. Register at start-up, before other
// threads use the library. examples/sensor_model shows how.
namespace slamscope {

struct SensorRegistration {
  table::SensorRows rows;
  /// The sensor at the robot's own pose, for true readings. Mounting and calibration are added around it.
  std::function<SensorModelPointer(const Parameters&)> make;
};

struct MotionRegistration {
  table::MotionRows rows;
  /// The step, its Jacobians and the noise of a whole reading. Calibration and slip are added around it.
  std::function<MotionModelPointer(const Parameters&)> make;
};

/// Each row gets a simulator twin, `sim.KEY`; one with a noise Role is tuned, as is one
/// with no role whose key begins with "sigma". Throws an
/// InputError, and changes nothing, if a name is taken or a row is unfit.
void register_model(SensorRegistration sensor);
void register_model(MotionRegistration motion);

/// A registered sensor without its mounting, for another model to build on.
[[nodiscard]] SensorModelPointer make_unmounted_sensor(std::string_view name, const Parameters& parameters);

}  // namespace slamscope
