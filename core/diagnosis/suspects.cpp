#include "core/diagnosis/suspects.h"

#include "core/log/excerpts.h"
#include "core/math/statistics.h"
#include "core/models/motion_model.h"
#include "core/parameters/keys.h"

namespace slamscope::faults {

std::vector<Suspect> suspects_for(const Inquiry& inquiry, const fit::Trials& trials) {
  // A log does not say whether a step turns first, last or all along. The difference looks like a sensor that
  // is half a step ahead or late, or like a drift of half a step's turn; that is two tolerances.
  const auto model = make_motion_model(trials.log().control_kind, inquiry.now);
  Moments distances;
  Moments turns;
  for (const Frame& frame : trials.log().frames) {
    if (!frame.control) continue;
    const Pose step = model->move(Pose::Zero(), {frame.control->value, frame.control->duration}).pose;
    distances.add(step.head<2>().norm());
    turns.add(step.z());
  }
  const double period = std::max(odometry_period(trials.log()), 0.01);
  const double length = 0.003 + distances.rms().value_or(0) / 4;
  const double width = 0.003 + distances.rms().value_or(0) * turns.rms().value_or(0) / 4;
  const double angle = 0.002 + std::abs(turns.mean().value_or(0)) / 4;
  // A bias in each beam is not quite a bias in what is fitted to them.
  const double range_bias = inquiry.experiment.traits.has_scans ? 0.015 : 0.004;

  const auto plain = [](const std::string& name) { return fit::Unknown{.name = name, .step = 1e-5}; };
  const auto scale = [](const std::string& name) {
    return fit::Unknown{.name = name, .by_ratio = true, .step = 1e-5};
  };
  // A whole period each way leaves every reading cut as it was, and favours neither side.
  const auto delay = [&](const std::string& name) {
    return fit::Unknown{.name = name, .step = period, .two_sided = true};
  };
  const auto unit = [&](const std::string& name) {
    return std::abs(inquiry.now.number(name));
  };  // a bias is as it was read
  const double per_metre = unit(key::motion::distance_scale);
  const double per_radian = unit(key::motion::turn_scale);
  const double per_range = unit(key::sensor::range_scale);

  using enum Against;
  std::vector<Suspect> suspects = {
      {"sensor_position",
       {plain(key::sensor::offset), plain(key::sensor::offset_left)},
       0.25,
       length,
       4,
       turn_rate,
       width},
      {"sensor_yaw",
       {plain(key::sensor::yaw)},
       0.2,
       angle,
       inquiry.trusts_the_sensors_yaw ? 10.0 : 4.0,
       speed},
      {"sensor_delay", {delay(key::sensor::delay)}, 0.3, period / 4, 4, turn_rate},
      {"range_scale", {scale(key::sensor::range_scale)}, 0.12, 0.003, 4.8, range},
      {"range_bias", {plain(key::sensor::range_bias)}, 0.2 * per_range, range_bias * per_range, 4.5, range},
      {"distance_scale", {scale(key::motion::distance_scale)}, 0.12, 0.003, 4, speed},
      {"speed_bias", {plain(key::motion::speed_bias)}, 0.1 * per_metre, 0.002 * per_metre, 5, speed},
      {"turn_scale", {scale(key::motion::turn_scale)}, 0.12, 0.004, 4, turn_rate},
      {"turn_bias", {plain(key::motion::turn_bias)}, 0.03 * per_radian, 0.0003 * per_radian, 4, time},
      {"drift_angle", {plain(key::motion::drift_angle)}, 0.2, angle, 5, speed},
      {"gps_position",
       {plain(key::gps::offset), plain(key::gps::offset_left)},
       0.5,
       length,
       4,
       turn_rate,
       width},
      {"gps_delay", {delay(key::gps::delay)}, 0.4, period / 4, 4, speed},
      {"compass_offset", {plain(key::compass::offset)}, 0.2, angle, 4, time}};

  std::erase_if(suspects, [&](const Suspect& suspect) {
    const std::string& name = suspect.unknowns.front().name;
    return !inquiry.applies(name) || (name.starts_with("gps.") && !inquiry.uses_gps()) ||
           (name.starts_with("motion.") && inquiry.now[key::filter::task] == Task::mapping) ||
           (name == key::compass::offset && !inquiry.has_a_ruler());
  });
  return suspects;
}

}  // namespace slamscope::faults
