#include "core/diagnosis/sources/dead_reckoning.h"

#include <algorithm>

#include "core/log/excerpts.h"
#include "core/log/odometry_readings.h"
#include "core/log/odometry_repairs.h"
#include "core/math/pose.h"
#include "core/math/statistics.h"
#include "core/models/kinematics.h"
#include "core/parameters/keys.h"

namespace slamscope::faults {

Odometry::Odometry(const Log& log, const Parameters& parameters, const std::vector<Range>& doubtful)
    : kind(log.control_kind),
      period(odometry_period(log)),
      track(parameters[key::motion::track]),
      wheelbase(parameters[key::motion::wheelbase]),
      encoder_offset(parameters[key::motion::encoder_offset]),
      is_in_world_axes((kind == ControlKind::relative_pose || kind == ControlKind::holonomic_velocities) &&
                       parameters[key::motion::frame] == ControlFrame::world),
      start_heading(parameters[key::start::theta]) {
  if (kind == ControlKind::ackermann)
    lever = {parameters[key::motion::laser_ahead], parameters[key::motion::laser_left]};
  const double least_gap = std::max(1.0, 8 * period);  // [s]
  int breaks = 0;
  for (const OdometryReading& whole : odometry_readings(log)) {
    const double end = log.frames[whole.last_frame].time;
    const double since = readings.empty() ? whole.begin : readings.back().end;
    // A logger that writes only on a change is silent while the robot stands.
    const bool is_gap = end - since > least_gap && !whole.control->value.isZero(0);
    const auto holds_it = [&](const Range& stretch) { return end >= stretch.low && end <= stretch.high; };
    breaks += is_gap || std::ranges::any_of(doubtful, holds_it) ? 1 : 0;
    readings.push_back({std::max(whole.begin, since), end, whole.control->value, breaks});
  }
}

void Odometry::add_steps(const std::vector<Observation>& observations,
                         const std::function<Pose(const Observation&)>& robot,
                         const std::function<double(double)>& instant) {
  std::vector<double> periods;
  int breaks = 0;
  for (std::size_t i = 1; i < observations.size(); ++i) {
    const Observation& a = observations[i - 1];
    const Observation& b = observations[i];
    breaks += a.series != b.series ? 1 : 0;
    periods.push_back(b.time - a.time);
    readings.push_back({instant(a.time), instant(b.time), between(robot(a), robot(b)), breaks});
  }
  period = median(periods).value_or(0);
}

Vector3 Odometry::step(const Reading& reading, const DeviceCalibration& wheels) const {
  const double seconds = reading.end - reading.begin;
  const Vector3 u =
      with_wheels_unscaled(reading.value, kind, wheels[Term::left_wheel], wheels[Term::right_wheel], track);
  const double per_reading = is_per_second(kind) ? seconds : 1;
  const auto forward = [&](double read) {
    return read * per_reading / wheels[Term::scale] - wheels[Term::bias] * seconds;
  };
  const auto turned = [&](double read) {
    return read * per_reading / wheels[Term::turn_scale] - wheels[Term::turn_bias] * seconds;
  };
  switch (kind) {
    case ControlKind::increments:
    case ControlKind::velocities:
      return {forward(u[0]), 0, turned(u[1])};
    case ControlKind::holonomic_velocities:
    case ControlKind::relative_pose:
      return {forward(u[0]), u[1] * per_reading / wheels[Term::scale], turned(u[2])};
    case ControlKind::turn_move_turn: {
      const Point shift = forward(u[1]) * direction(u[0] / wheels[Term::turn_scale]);
      return {shift.x(), shift.y(),
              turned(wrap((u[0] + u[2]) / wheels[Term::turn_scale]) * wheels[Term::turn_scale])};
    }
    case ControlKind::wheels:
      return {forward((u[0] + u[1]) / 2), 0, turned((u[0] - u[1]) / track)};
    case ControlKind::ackermann:
      break;
  }
  const double curvature = std::tan(u[1] / wheels[Term::turn_scale] - wheels[Term::steering]) / wheelbase;
  const double distance = forward(u[0]) / (1 - curvature * encoder_offset);
  return {distance, 0, distance * curvature - wheels[Term::turn_bias] * seconds};
}

void Odometry::doubt(const Range& time) {
  int more = 0;
  for (Reading& reading : readings) {
    more += reading.end >= time.low && reading.begin <= time.high ? 1 : 0;
    reading.breaks += more;
  }
}

bool Odometry::covers(double from, double to) const {
  constexpr double rounding = 1e-6;  // [s]
  if (readings.empty() || from < readings.front().begin - rounding || to > readings.back().end + rounding)
    return false;
  const auto first = std::ranges::upper_bound(readings, from + rounding, {}, &Reading::end);
  const auto last = std::ranges::lower_bound(readings, to - rounding, {}, &Reading::end);
  return last != readings.end() && last->breaks == (first == readings.begin() ? 0 : std::prev(first)->breaks);
}

DeadReckoning::DeadReckoning(const Odometry& odometry, const DeviceCalibration& wheels,
                             const Vector3& extra) {
  const double phase = odometry.turns_within_a_step() ? wheels[Term::phase] : 0;
  Pose axle(0, 0, odometry.is_in_world_axes ? odometry.start_heading : 0);
  Point effort = Point::Zero();
  const bool has_lever = !odometry.lever.isZero(0);
  const auto note = [&](double time) {
    times_.push_back(time);
    poses_.push_back(axle);
    if (has_lever) poses_.back().head<2>() += rotation(axle.z() + wheels[Term::yaw]) * odometry.lever;
    efforts_.push_back(effort);
  };
  times_.reserve(odometry.readings.size() + 1);
  poses_.reserve(odometry.readings.size() + 1);
  efforts_.reserve(odometry.readings.size() + 1);
  for (const Odometry::Reading& reading : odometry.readings) {
    if (times_.empty() || reading.begin > times_.back() + 1e-6) note(reading.begin);
    Vector3 step = odometry.step(reading, wheels) + (reading.end - reading.begin) * extra;
    // Some logs count a heading that wraps as a whole turn in one step.
    if (std::abs(std::abs(step.z()) - 2 * pi) < 0.2) step.z() = wrap(step.z());
    axle.head<2>() += odometry.is_in_world_axes
                          ? Point(step.head<2>())
                          : Point(rotation(axle.z() + wheels[Term::yaw] + phase * step.z()) * step.head<2>());
    axle.z() += step.z();
    effort += Point(step.head<2>().norm(), std::abs(step.z()));
    note(reading.end);
  }
  if (times_.empty()) note(0);
}

template <typename Value>
Value DeadReckoning::interpolated(const std::vector<Value>& values, double time) const {
  const std::size_t after = std::ranges::upper_bound(times_, time) - times_.begin();
  if (after == 0) return values.front();
  if (after == times_.size()) return values.back();
  const double share = (time - times_[after - 1]) / (times_[after] - times_[after - 1]);
  return values[after - 1] + share * (values[after] - values[after - 1]);
}

Pose DeadReckoning::at(double time) const { return interpolated(poses_, time); }

Point DeadReckoning::effort(double from, double to) const {
  return interpolated(efforts_, to) - interpolated(efforts_, from);
}

}  // namespace slamscope::faults
