#include "core/diagnosis/causes.h"

#include "core/math/angle.h"
#include "core/parameters/keys.h"
#include "core/parameters/stream_parameters.h"

namespace slamscope::faults {
namespace {

struct TermKey {
  Device device;
  Term term;
  std::string_view name;
};

constexpr TermKey term_keys[] = {
    {Device::wheels, Term::scale, key::motion::distance_scale},
    {Device::wheels, Term::bias, key::motion::speed_bias},
    {Device::wheels, Term::turn_scale, key::motion::turn_scale},
    {Device::wheels, Term::turn_bias, key::motion::turn_bias},
    {Device::wheels, Term::yaw, key::motion::drift_angle},
    {Device::wheels, Term::left_wheel, key::motion::left_scale},
    {Device::wheels, Term::right_wheel, key::motion::right_scale},
    {Device::wheels, Term::steering, key::motion::steering_offset},
    {Device::sensor, Term::scale, key::sensor::range_scale},
    {Device::sensor, Term::bias, key::sensor::range_bias},
    {Device::sensor, Term::turn_scale, key::sensor::bearing_scale},
    {Device::sensor, Term::ahead, key::sensor::offset},
    {Device::sensor, Term::left, key::sensor::offset_left},
    {Device::sensor, Term::yaw, key::sensor::yaw},
    {Device::sensor, Term::delay, key::sensor::delay},
    {Device::sensor, Term::clock_rate, key::sensor::clock_rate},
    {Device::gps, Term::ahead, key::gps::offset},
    {Device::gps, Term::left, key::gps::offset_left},
    {Device::gps, Term::delay, key::gps::delay},
    {Device::gps, Term::clock_rate, key::gps::clock_rate},
    {Device::truth, Term::delay, key::truth::delay},
    {Device::compass, Term::turn_scale, key::compass::scale},
    {Device::compass, Term::yaw, key::compass::offset},
    {Device::compass, Term::iron_x, key::compass::iron_x},
    {Device::compass, Term::iron_y, key::compass::iron_y},
    {Device::gyro, Term::turn_scale, key::gyro::scale},
    {Device::gyro, Term::turn_bias, key::gyro::bias},
    {Device::gyro, Term::delay, key::gyro::delay},
};

bool is_a_sensor(Device device) { return device == Device::sensor || device == Device::scanner; }

/// What a parameter holds for one unit of its term.
double factor_of(Device device, const DeviceCalibration& calibration, Term term) {
  using enum Term;
  if (term == bias) return calibration[scale];
  if (device == Device::wheels && (term == turn_bias || term == steering)) return calibration[turn_scale];
  return is_a_sensor(device) && term == turn_scale ? calibration.handedness() : 1;
}

constexpr double unbounded = 1e12;
constexpr std::string_view wheel_title = "One wheel reads more than the other";
constexpr std::string_view wheel_question = "Compare the two wheels' sizes and tyre pressures.";
constexpr std::string_view clock_question =
    "Check that both use one clock, and that readings are stamped when made, not when they arrive.";

}  // namespace

std::span<const Cause> causes() {
  using enum Device;
  using enum Term;
  // A scanner has the causes of a sensor, but for those that are listed for it.
  static const std::vector<Cause> all = {
      {"distance_scale",
       wheels,
       {scale},
       0.005,
       0.12,
       1,
       4,
       "Odometry's distances are off",
       "Odometry reads % times the true distance",
       "Check the wheel radius and the ticks per turn."},
      {"speed_bias",
       wheels,
       {bias},
       0.002,
       0.1,
       0.5,
       5.5,
       "Odometry's speed has a bias",
       "Odometry reads % too fast at any speed",
       "Check that it reads zero at rest, and whether the motors have a dead band."},
      {"turn_scale",
       wheels,
       {turn_scale},
       0.006,
       0.12,
       1,
       4,
       "Odometry's turns are off",
       "Odometry reads % times the true turn",
       "Check the distance between the wheels, or the steering's scale."},
      {"turn_bias",
       wheels,
       {turn_bias},
       0.0008,
       0.03,
       0.3,
       4,
       "Odometry's heading drifts",
       "Odometry reads a turn of % when the robot does not turn",
       "If it uses a gyro, zero that at rest."},
      {"drift_angle",
       wheels,
       {yaw},
       0.003,
       0.12,
       0.4,
       5,
       "The robot drives at an angle",
       "The robot travels % left of its heading",
       "Check that the wheels are in line with the body."},
      {"wheel_ratio",
       wheels,
       {left_wheel},
       0.001,
       0.03,
       0.25,
       5,
       wheel_title,
       "The left wheel reads % times its travel",
       wheel_question},
      {"wheel_ratio",
       wheels,
       {right_wheel},
       0.001,
       0.03,
       0.25,
       5,
       wheel_title,
       "The right wheel reads % times its travel",
       wheel_question},
      {"steering_offset",
       wheels,
       {steering},
       0.001,
       0.04,
       0.25,
       4,
       "The steering has an offset",
       "The steering reads % to the left when the car drives straight",
       "Centre it, or zero its sensor."},
      {"", wheels, {phase}, 0.3, 0.3, unbounded, unbounded},
      {"sensor_position",
       sensor,
       {ahead, left},
       0.008,
       0.25,
       5,
       4,
       "The sensor's position is off",
       "The sensor sits % ahead of the robot's turning point and % to its left",
       "Measure from the middle of the drive axle to the sensor."},
      {"sensor_yaw",
       sensor,
       {yaw},
       0.003,
       0.15,
       unbounded,
       4,
       "The sensor is turned",
       "The sensor is turned % to the left",
       "Check how it is mounted, and where its zero angle points."},
      {"sensor_delay",
       sensor,
       {delay},
       0.008,
       0.3,
       unbounded,
       4,
       "The sensor's clock is off",
       "The sensor's stamps are % later than the odometry's",
       clock_question},
      {"clock_rate",
       sensor,
       {clock_rate},
       0.008,
       0.3,
       unbounded,
       6,
       "The sensor's clock runs at another rate",
       "The sensor's clock gains % on the odometry's",
       "Stamp both by one clock, or keep the two in step."},
      {"range_scale",
       sensor,
       {scale},
       0.004,
       0.12,
       1,
       4.8,
       "Ranges have the wrong scale",
       "Ranges read % times the true distance",
       "Check the sensor against a tape measure at two distances, and the size given for any tags."},
      {"range_bias",
       sensor,
       {bias},
       0.008,
       0.2,
       3,
       4.5,
       "Ranges have a bias",
       "Every range reads % too long",
       "Check whether ranges end at a landmark's surface or its centre, and where on the sensor they start."},
      {"bearing_scale",
       sensor,
       {turn_scale},
       0.002,
       0.08,
       0.4,
       7.5,
       "Bearings have the wrong scale",
       "Bearings read % times the true angle",
       "For a camera, check its focal length."},
      {"depth_as_range",
       sensor,
       {depth},
       0.03,
       1,
       1.5,
       6,
       "Ranges are depths",
       "Ranges read short towards the edge of the view, % times as much as depths along the camera's axis "
       "would",
       "Divide each range by the cosine of its bearing."},
      // A laser's time of flight is good to a percent or two, and so is a gyro's scale.
      {"range_scale",
       scanner,
       {scale},
       0.002,
       0.01,
       0.015,
       8,
       "Ranges have the wrong scale",
       "Ranges read % times the true distance",
       "Check the scanner against a tape measure."},
      {"gyro_scale",
       gyro,
       {turn_scale},
       0.005,
       0.03,
       0.05,
       5,
       "The gyro's scale is off",
       "The gyro reads % times the true turn",
       "Check its range setting, and that it is level."},
      {"gyro_bias",
       gyro,
       {turn_bias},
       0.0003,
       0.02,
       0.3,
       2,
       "The gyro has a bias",
       "The gyro reads % when the robot does not turn",
       "Zero it while the robot stands still."},
      {"gyro_delay",
       gyro,
       {delay},
       0.015,
       0.3,
       unbounded,
       4,
       "The gyro's clock is off",
       "The gyro's stamps are % later than the odometry's",
       clock_question},
      {"gps_position",
       gps,
       {ahead, left},
       0.015,
       0.5,
       8,
       4,
       "The GPS antenna's position is off",
       "The GPS antenna sits % ahead of the robot's turning point and % to its left",
       "Measure from the middle of the drive axle to the antenna."},
      {"gps_delay",
       gps,
       {delay},
       0.015,
       0.4,
       unbounded,
       4,
       "The GPS clock is off",
       "GPS fixes are stamped % later than the odometry",
       clock_question},
      {"clock_rate",
       gps,
       {clock_rate},
       0.015,
       0.3,
       unbounded,
       6,
       "The GPS clock runs at another rate",
       "The GPS clock gains % on the odometry's",
       "Stamp both by one clock, or keep the two in step."},
      {"compass_offset",
       compass,
       {yaw},
       0.005,
       0.2,
       unbounded,
       3.5,
       "The compass has an offset",
       "The compass reads % more than the true heading",
       "Check how it is mounted, the declination, and whether its zero is north or east."},
      {"compass_iron",
       compass,
       {iron_x, iron_y},
       0.006,
       0.15,
       0.7,
       4,
       "Iron disturbs the compass",
       "Iron on the robot adds a magnetic field of % times the Earth's along one axis, and % times along the "
       "other",
       "Move the compass away from motors and steel, or calibrate it with a full turn."},
      {"compass_scale",
       compass,
       {turn_scale},
       1e-6,
       1e-6,
       0,
       unbounded,
       "The compass has the wrong unit or sign",
       "The compass reads % times the true angle",
       "Is it in degrees, or does it run clockwise from north?"},
      {"compass_delay",
       compass,
       {delay},
       0.05,
       0.5,
       unbounded,
       5,
       "The compass's clock is off",
       "The compass's stamps are % later than the odometry's",
       clock_question},
      {"truth_delay",
       truth,
       {delay},
       0.008,
       0.3,
       unbounded,
       4,
       "The truth's clock is off",
       "True poses are stamped % later than the odometry",
       "Put the ground truth on the robot's clock; the delay spoils only the error figures, not the "
       "estimate."},
      // A marker can sit anywhere on the robot.
      {"",
       truth,
       {ahead, left},
       0.01,
       0.3,
       unbounded,
       3,
       {},
       "The truth is that of a point % ahead of the turning point and % to its left"},
      {"", truth, {yaw}, 0.002, 0.15, unbounded, 6, {}, "The truth's axes are turned % to the left"},
  };
  return all;
}

std::string parameter_for(const MotionSource& source, Term term, const Log& log) {
  const Device device = is_a_sensor(source.device) ? Device::sensor : source.device;
  for (const TermKey& entry : term_keys) {
    if (entry.device == device && entry.term == term) return name_in_stream(entry.name, log, source.stream);
  }
  return {};
}

double parameter_value(Device device, const DeviceCalibration& calibration, Term term) {
  return term == Term::yaw ? wrap(calibration[term])
                           : calibration[term] * factor_of(device, calibration, term);
}

Calibration stated_calibration(const MotionSources& sources, const Log& log, const Parameters& parameters) {
  using enum Term;
  Calibration calibration(sources.all.size());
  calibration[0][phase] = 0.3;  // between Euler's rule and an arc
  for (std::size_t i = sources.has_wheels ? 0 : 1; i < calibration.size(); ++i) {
    const MotionSource& source = sources.all[i];
    // In this order, each scale comes before the biases that are read through it.
    for (int index = 0; index < static_cast<int>(count); ++index) {
      const auto term = static_cast<Term>(index);
      const std::string name = parameter_for(source, term, log);
      if (!name.empty() && (source.device != Device::scanner || term != turn_scale))
        calibration[i][term] = parameters.number(name) / factor_of(source.device, calibration[i], term);
    }
    if (is_a_sensor(source.device) &&
        parameters.flag(name_in_stream(key::sensor::mirrored, log, source.stream)))
      calibration[i][turn_scale] *= -1;
  }
  return calibration;
}

}  // namespace slamscope::faults
