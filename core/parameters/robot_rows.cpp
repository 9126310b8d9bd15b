#include "core/parameters/robot_rows.h"

#include "core/parameters/model_table.h"
#include "core/parameters/rows.h"

namespace slamscope::table {
namespace {

using P = const Parameters&;
using L = const LogTraits&;

bool reads_ranges(P p, L log) { return uses_sightings(p, log) && (log.has_scans || sights_range(p)); }
bool reads_bearings(P p, L log) { return uses_sightings(p, log) && (log.has_scans || sights_bearing(p)); }
bool logs_fixes(P /*p*/, L log) { return log.has_gps; }
bool logs_truth(P /*p*/, L log) { return log.has_truth; }
bool reads_compass(P p, L log) { return p.applies(parameter(key::compass::sigma), log); }

bool reads_gyro(P p, L log) { return p.applies(parameter(key::gyro::sigma), log); }

/// Controls in the world's axes have no "ahead".
bool drives_in_own_axes(P p, L log) {
  return !(p.applies(parameter(key::motion::frame), log) && p[key::motion::frame] == ControlFrame::world);
}

ParameterSpec lever_row(Key<double> name, Text label, Text help, Applies applies) {
  return with_role(Role::mounting,
                   number(name, label, "m", "0", {-100, 100}, {-1, 1}, Scale::linear, help, applies));
}

ParameterSpec angle_row(Key<double> name, Text label, double slider, Text help, Applies applies) {
  return number(name, label, "rad", "0", {-100, 100}, {-slider, slider}, Scale::linear, help, applies);
}

ParameterSpec delay_row(Key<double> name, Text label, Text help, Applies applies) {
  return with_role(Role::clock,
                   number(name, label, "s", "0", {-1e12, 1e12}, {-1, 1}, Scale::linear, help, applies));
}

ParameterSpec scale_row(Key<double> name, Text label, double least, Text help, Applies applies = nullptr) {
  ParameterSpec spec = number(name, label, "", "1", {least, 1e6}, {0.75, 1.25}, Scale::linear, help, applies);
  spec.why_not_zero =
      "a reading is scale · true + bias, so with a scale of zero it would say nothing of the true value";
  return spec;
}

ParameterSpec bias_row(Key<double> name, Text label, Text unit, double slider, Text help,
                       Applies applies = nullptr) {
  return number(name, label, unit, "0", {-1e6, 1e6}, {-slider, slider}, Scale::linear, help, applies);
}

/// A rare repair is offered only once it is in use, so that it does not crowd the sliders.
ParameterSpec once_in_use(ParameterSpec spec) {
  spec.only_if = [name = spec.name, unused = spec.default_value](P p, L /*log*/) {
    return p.text(name) != unused;
  };
  return spec;
}

ParameterSpec rate_row(Key<double> name, Text label, Text help, Applies applies) {
  return with_role(Role::clock,
                   number(name, label, "s/s", "0", {-0.5, 0.5}, {-0.01, 0.01}, Scale::linear, help, applies));
}

ParameterSpec iron_row(Key<double> name, Text label, Text help) {
  return once_in_use(
      number(name, label, "", "0", {-0.7, 0.7}, {-0.5, 0.5}, Scale::linear, help, reads_compass));
}

bool has_two_wheels(P /*p*/, L log) {
  using enum ControlKind;
  return log.control_kind == wheels || log.control_kind == increments || log.control_kind == velocities ||
         log.control_kind == relative_pose;
}

/// Each of these changes the log before the filter sees it; see experiment/conditioning.h.
Rows repair_rows() {
  return {
      once_in_use(
          scale_row(key::motion::left_scale, "Left wheel scale", -1e6,
                    "The left wheel reads this many times its travel; -1 if it counts backwards. Odometry "
                    "that does not list its wheels needs the distance between them (motion.track).",
                    has_two_wheels)),
      once_in_use(scale_row(key::motion::right_scale, "Right wheel scale", -1e6,
                            "The same for the right wheel.", has_two_wheels)),
      once_in_use(angle_row(key::motion::steering_offset, "Steering offset", radians(10),
                            "The steering angle that a car reads while it drives straight.",
                            [](P /*p*/, L log) { return log.control_kind == ControlKind::ackermann; })),
      once_in_use(number(key::motion::counter_wrap, "Counters wrap at", "m", "0", {0, 1e12}, {0, 100},
                         Scale::linear,
                         "The travel after which a wheel's counter starts again; 0 if it never does.")),
      once_in_use(
          flag(key::motion::even_stamps, "Spread bunched stamps", false,
               "Odometry readings that were stamped as they arrived, in bunches, get evenly spaced times.")),
      once_in_use(text(key::motion::ignore, "Ignore odometry",
                       "Stretches in which odometry is taken to read no motion, as \"from to\" in seconds, "
                       "separated by semicolons.")),
      once_in_use(rate_row(key::gps::clock_rate, "GPS clock rate",
                           "How much the GPS delay grows in each second of the log.", logs_fixes)),
      once_in_use(text(key::gps::ignore, "Ignore fixes",
                       "Stretches whose fixes are left out, as \"from to\" in seconds by their own stamps, "
                       "separated by semicolons.",
                       logs_fixes)),
      iron_row(key::compass::iron_x, "Iron ahead",
               "The field of iron on the robot, as a share of the Earth's. It adds "
               "asin(iron_y · cos r − iron_x · sin r) to a compass reading r."),
      iron_row(key::compass::iron_y, "Iron left", "The sideways part of the field of iron on the robot."),
      once_in_use(scale_row(key::gyro::scale, "Gyro scale", -1e6,
                            "The gyro reads this many times the sum of the turn rate and its bias: -1 "
                            "upside down, 57.2958 in degrees.",
                            reads_gyro)),
      once_in_use(delay_row(key::gyro::delay, "Gyro delay",
                            "How much later the gyro stamps an instant than the odometry does.", reads_gyro)),
      once_in_use(text(key::map::move, "Moved landmarks",
                       "Corrects the log's map: each \"id x y\", separated by semicolons, gives a landmark "
                       "another place.")),
      once_in_use(text(key::map::ignore, "Ignore landmarks",
                       "The ids of landmarks whose sightings are left out, separated by semicolons.")),
  };
}

}  // namespace

Rows robot_rows() {
  Rows rows = per_stream(Rows{
      lever_row(key::sensor::offset, "Sensor ahead", "How far ahead of the pose the sensor sits.",
                uses_sightings),
      lever_row(key::sensor::offset_left, "Sensor left", "How far left of the pose the sensor sits.",
                uses_sightings),
      with_role(Role::mounting, angle_row(key::sensor::yaw, "Sensor yaw", pi,
                                          "How far the sensor is turned to the left.", reads_bearings)),
      flag(key::sensor::mirrored, "Bearings run clockwise", false,
           "The sensor counts its angles clockwise, as a lidar does that is mounted upside down.",
           reads_bearings),
      scale_row(key::sensor::bearing_scale, "Bearing scale", 1e-6,
                "An angle reads this many times the true one: 57.2958 for a sensor that reports degrees.",
                reads_bearings),
      delay_row(key::sensor::delay, "Sensor delay",
                "How much later the sensor stamps an instant than the odometry does.", uses_sightings),
      rate_row(key::sensor::clock_rate, "Sensor clock rate",
               "How much the sensor delay grows in each second of the log.",
               [](P p, L log) { return uses_sightings(p, log) && p[key::sensor::clock_rate] != 0; }),
      scale_row(key::sensor::range_scale, "Range scale", 1e-6,
                "A range reads this many times the true one, plus the bias.", reads_ranges),
      bias_row(key::sensor::range_bias, "Range bias", "m", 0.5, "Every range reads too long by this much.",
               reads_ranges),
  });
  const Rows of_the_robot = {
      scale_row(key::motion::distance_scale, "Distance scale", -1e6,
                "Odometry reads this many times the true distance or speed, plus the bias."),
      bias_row(key::motion::speed_bias, "Speed bias", "m/s", 0.2,
               "The forward speed that odometry reads at rest.", drives_in_own_axes),
      scale_row(key::motion::turn_scale, "Turn scale", -1e6,
                "Odometry reads this many times the true turn or steering angle, plus the bias; -1 for "
                "swapped wheels."),
      bias_row(key::motion::turn_bias, "Turn bias", "rad/s", 0.1,
               "The turn rate that odometry reads when the robot does not turn."),
      angle_row(key::motion::drift_angle, "Drift angle", radians(20),
                "The robot travels this far left of its heading.", drives_in_own_axes),
      lever_row(key::gps::offset, "Antenna ahead", "How far ahead of the pose the antenna sits.", logs_fixes),
      lever_row(key::gps::offset_left, "Antenna left", "How far left of the pose the antenna sits.",
                logs_fixes),
      delay_row(key::gps::delay, "GPS delay",
                "How much later the GPS stamps an instant than the odometry does.", logs_fixes),
      angle_row(key::compass::offset, "Compass offset", pi, "The compass reads the heading plus this.",
                reads_compass),
      scale_row(key::compass::scale, "Compass scale", -1e6,
                "The compass reads this many times the heading plus its offset: -1 if it runs clockwise, "
                "57.2958 for degrees.",
                reads_compass),
      bias_row(key::gyro::bias, "Gyro bias", "rad/s", 0.1, "The turn rate that the gyro reads at rest.",
               reads_gyro),
      delay_row(key::truth::delay, "Truth delay",
                "How much later the ground truth stamps an instant than the odometry does.", logs_truth),
  };
  rows.insert(rows.end(), of_the_robot.begin(), of_the_robot.end());
  std::ranges::move(repair_rows(), std::back_inserter(rows));
  for (ParameterSpec& spec : rows) spec.group = robot_group;
  return with_role(Role::calibration, std::move(rows));
}

}  // namespace slamscope::table
