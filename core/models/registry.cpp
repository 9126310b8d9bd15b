#include "core/models/registry.h"

#include <map>

#include "core/models/builtin_models.h"
#include "core/models/mounting.h"
#include "core/parameters/keys.h"
#include "core/parameters/model_table.h"
#include "core/parameters/text.h"
#include "core/platform/input_error.h"

namespace slamscope {
namespace {

std::vector<SensorRegistration> builtin_sensors() {
  return {range_bearing_registration(), bearing_registration(), range_registration(),
          tag_registration(),           wall_registration(),    keyframe_registration()};
}

template <typename Registration>
using Makers = std::map<std::string, decltype(Registration::make), std::less<>>;

Makers<SensorRegistration>& sensor_makers() {
  static auto makers = [] {
    Makers<SensorRegistration> builtin;
    for (const SensorRegistration& sensor : builtin_sensors()) builtin[sensor.rows.name] = sensor.make;
    return builtin;
  }();
  return makers;
}

Makers<MotionRegistration>& motion_makers() {
  static Makers<MotionRegistration> makers;
  return makers;
}

template <typename Registration>
void register_in(Makers<Registration>& makers, Registration model) {
  const std::string name = model.rows.name;
  if (!model.make) throw InputError("the model " + in_quotes(name) + " has no function that makes it");
  table::add_model(std::move(model.rows));
  makers[name] = std::move(model.make);
}

SensorModelPointer make_mounted_sensor(std::string_view name, const Parameters& parameters) {
  return mounted(make_unmounted_sensor(name, parameters), sensor_mount(parameters));
}

}  // namespace

std::vector<table::SensorRows> table::builtin_sensor_rows() {
  std::vector<SensorRows> rows;
  for (SensorRegistration& sensor : builtin_sensors()) rows.push_back(std::move(sensor.rows));
  return rows;
}

void register_model(SensorRegistration sensor) { register_in(sensor_makers(), std::move(sensor)); }
void register_model(MotionRegistration motion) { register_in(motion_makers(), std::move(motion)); }

SensorModelPointer make_unmounted_sensor(std::string_view name, const Parameters& parameters) {
  const auto found = sensor_makers().find(name);
  if (found == sensor_makers().end()) throw InputError("there is no sensor model " + in_quotes(name));
  return found->second(parameters);
}

SensorModelPointer make_sensor_model(const Parameters& parameters) {
  return make_mounted_sensor(parameters.text(key::sensor::kind), parameters);
}
SensorModelPointer make_range_bearing_sensor(const Parameters& parameters) {
  return make_mounted_sensor(value_text(SightingKind::range_bearing), parameters);
}
SensorModelPointer make_bearing_sensor(const Parameters& parameters) {
  return make_mounted_sensor(value_text(SightingKind::bearing), parameters);
}
SensorModelPointer make_range_sensor(const Parameters& parameters) {
  return make_mounted_sensor(value_text(SightingKind::range), parameters);
}
SensorModelPointer make_tag_sensor(const Parameters& parameters) {
  return make_mounted_sensor(value_text(SightingKind::tag), parameters);
}
SensorModelPointer make_wall_sensor(const Parameters& parameters) {
  return make_mounted_sensor(value_text(SightingKind::wall), parameters);
}

MotionModelPointer make_kinematics(ControlKind kind, const Parameters& parameters) {
  if (const auto own = motion_makers().find(parameters[key::motion::model]); own != motion_makers().end())
    return own->second(parameters);
  switch (kind) {
    case ControlKind::increments:
    case ControlKind::velocities:
      return make_unicycle(parameters, is_per_second(kind));
    case ControlKind::relative_pose:
    case ControlKind::holonomic_velocities:
      return make_holonomic(parameters, is_per_second(kind));
    case ControlKind::turn_move_turn:
      return make_turn_move_turn(parameters);
    case ControlKind::wheels:
      return make_differential_drive(parameters);
    case ControlKind::ackermann:
      return make_ackermann(parameters);
  }
  return nullptr;
}

}  // namespace slamscope
