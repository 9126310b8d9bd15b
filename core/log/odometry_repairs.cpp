#include "core/log/odometry_repairs.h"

#include <algorithm>
#include <cmath>

#include "core/log/odometry_readings.h"
#include "core/math/statistics.h"

namespace slamscope {
namespace {

/// A driver may divide each step by the time between its stamps. The step is then right, and the speed wrong.
bool speeds_come_from_stamps(std::span<const OdometryReading> readings) {
  double of_speeds = 0;
  double of_steps = 0;
  const auto change = [](double a, double b) { return a + b > 0 ? std::abs(a - b) / (a + b) : 0; };
  for (std::size_t i = 1; i < readings.size(); ++i) {
    const Control& a = *readings[i - 1].control;
    const Control& b = *readings[i].control;
    of_speeds += change(std::abs(a.value[0]), std::abs(b.value[0]));
    of_steps += change(std::abs(a.value[0]) * a.duration, std::abs(b.value[0]) * b.duration);
  }
  return of_steps < of_speeds;
}

/// The frames, which have no controls, with whole readings that end at `ends` laid over them.
std::vector<Frame> with_controls(std::vector<Frame> frames, std::span<const double> ends,
                                 std::span<const Control> controls) {
  constexpr double same_instant = 1e-6;  // [s]
  std::vector<Frame> merged;
  auto next = frames.begin();
  for (std::size_t k = 0; k < ends.size(); ++k) {
    const double begin = ends[k] - controls[k].duration;
    double share = 0;
    const auto take_share = [&](Frame& frame, double until) {
      frame.control = controls[k];
      frame.control->share = until - std::exchange(share, until);
    };
    for (; next != frames.end() && next->time < ends[k] - same_instant; ++next) {
      merged.push_back(std::move(*next));
      if (const double until = (merged.back().time - begin) / controls[k].duration; until > share)
        take_share(merged.back(), until);
    }
    const bool coincides = next != frames.end() && next->time < ends[k] + same_instant;
    merged.push_back(coincides ? std::move(*next++) : Frame());
    merged.back().time = ends[k];
    take_share(merged.back(), 1);
  }
  std::move(next, frames.end(), std::back_inserter(merged));
  return merged;
}

}  // namespace

Vector3 with_wheels_unscaled(Vector3 control, ControlKind kind, double left, double right, double track) {
  if (kind == ControlKind::wheels) return {control[0] / right, control[1] / left, control[2]};
  if (kind != ControlKind::increments && kind != ControlKind::velocities &&
      kind != ControlKind::relative_pose)
    return control;
  double& turn = control[kind == ControlKind::relative_pose ? 2 : 1];
  const double of_right = (control[0] + turn * track / 2) / right;
  const double of_left = (control[0] - turn * track / 2) / left;
  control[0] = (of_right + of_left) / 2;
  turn = (of_right - of_left) / track;
  return control;
}

void unwrap_counters(Log& log, double travel) {
  const int counters = log.control_kind == ControlKind::wheels       ? 2
                       : log.control_kind == ControlKind::increments ? 1
                                                                     : 0;
  for (Frame& frame : log.frames) {
    for (int i = 0; frame.control && i < counters; ++i)
      frame.control->value[i] = std::remainder(frame.control->value[i], travel);
  }
}

std::vector<double> spread_stamps(std::span<const double> stamps) {
  constexpr double bunched = 0.4;  // of the mean period
  constexpr double longest_wait =
      2;  // for a bunch, in units of the time that its readings cover; more is a gap
  std::vector<double> times(stamps.begin(), stamps.end());
  if (stamps.size() < 3) return times;
  const double period = (stamps.back() - stamps.front()) / static_cast<double>(stamps.size() - 1);
  for (std::size_t first = 1, last = 1; first < stamps.size(); first = ++last) {
    while (last + 1 < stamps.size() && stamps[last + 1] - stamps[last] < bunched * period) ++last;
    const double step = std::min((stamps[last] - stamps[first - 1]) / static_cast<double>(last + 1 - first),
                                 longest_wait * period);
    for (std::size_t i = first; i < last; ++i) times[i] = stamps[last] - static_cast<double>(last - i) * step;
  }
  return times;
}

void spread_odometry(Log& log) {
  const std::vector<OdometryReading> readings = odometry_readings(log);
  if (readings.empty()) return;
  std::vector<double> stamps = {readings.front().begin};
  for (const OdometryReading& reading : readings) stamps.push_back(log.frames[reading.last_frame].time);
  const std::vector<double> times = spread_stamps(stamps);
  const ControlKind kind = log.control_kind;
  const int speeds = kind == ControlKind::velocities             ? 2
                     : kind == ControlKind::holonomic_velocities ? 3
                     : kind == ControlKind::ackermann            ? 1
                                                                 : 0;
  const bool keeps_steps = speeds > 0 && speeds_come_from_stamps(readings);
  std::vector<Control> controls;
  for (std::size_t k = 0; k < readings.size(); ++k) {
    Control& control = controls.emplace_back(*readings[k].control);
    // The reading after a gap covers only the end of it.
    const double since = readings[k].begin > stamps[k] + 1e-6
                             ? std::max(readings[k].begin - stamps[k + 1] + times[k + 1], times[k])
                             : times[k];
    const double stamped = std::exchange(control.duration, times[k + 1] - since);
    if (keeps_steps && control.duration > 0) control.value.head(speeds) *= stamped / control.duration;
  }
  const double start = log.frames.front().time;
  for (Frame& frame : log.frames) frame.control.reset();
  std::erase_if(log.frames, [&](const Frame& frame) {
    return frame.time != start && !frame.scan && frame.sightings.empty() && !frame.gps && !frame.compass &&
           !frame.truth;
  });
  log.frames = with_controls(std::move(log.frames), std::span(times).subspan(1), controls);
}

}  // namespace slamscope
