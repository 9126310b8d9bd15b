#include "core/experiment/log_repairs.h"

#include <algorithm>

#include "core/log/odometry_readings.h"
#include "core/log/odometry_repairs.h"
#include "core/log/repeats.h"
#include "core/parameters/keys.h"
#include "core/parameters/text.h"
#include "core/platform/input_error.h"

namespace slamscope {
namespace repairs {
namespace {

using Stretches = std::vector<std::vector<double>>;

Stretches stretches_in(const Parameters& parameters, Key<std::string> name) {
  Stretches stretches = parse_rows(name, parameters[name], 2, 2);
  if (std::ranges::any_of(stretches, [](const auto& row) { return row[1] < row[0]; }))
    throw InputError(std::string(name) + ": a stretch ends before it begins");
  return stretches;
}

bool is_within(const Stretches& stretches, double time) {
  return std::ranges::any_of(stretches, [&](const auto& row) { return time >= row[0] && time <= row[1]; });
}

void tell(std::size_t count, const char* what, std::string_view name, std::vector<std::string>& notices) {
  if (count > 0)
    notices.push_back("As the settings ask, " + std::to_string(count) + " of the " + what +
                      " are left out (" + std::string(name) + ").");
}

void repair_map(Log& log, const Parameters& p, std::vector<std::string>& notices) {
  const auto find = [&](double id, std::string_view name) {
    const auto found = std::ranges::find_if(log.landmarks, [&](const TrueLandmark& l) { return l.id == id; });
    if (found == log.landmarks.end())
      throw InputError(std::string(name) + ": the log's map has no landmark " + format_number(id));
    return found;
  };
  for (const auto& pair : parse_rows(key::map::swap_ids, p[key::map::swap_ids], 2, 2))
    std::swap(find(pair[0], key::map::swap_ids)->id, find(pair[1], key::map::swap_ids)->id);
  for (const auto& row : parse_rows(key::map::move, p[key::map::move], 3, 3))
    find(row[0], key::map::move)->value.head<2>() = Point(row[1], row[2]);
  std::size_t ignored = 0;
  for (const auto& row : parse_rows(key::map::ignore, p[key::map::ignore], 1, 1)) {
    for (Frame& frame : log.frames)
      ignored +=
          std::erase_if(frame.sightings, [&](const Sighting& sighting) { return sighting.id == row[0]; });
  }
  tell(ignored, "sightings", key::map::ignore, notices);
}

void repair_odometry(Log& log, const Parameters& p, std::vector<std::string>& notices) {
  if (p[key::motion::counter_wrap] > 0) unwrap_counters(log, p[key::motion::counter_wrap]);
  if (p[key::motion::even_stamps]) spread_odometry(log);
  const double left = p[key::motion::left_scale];
  const double right = p[key::motion::right_scale];
  const double track = p[key::motion::track];
  const double steering = log.control_kind == ControlKind::ackermann ? p[key::motion::steering_offset] : 0;
  const Stretches stretches = stretches_in(p, key::motion::ignore);
  std::size_t ignored = 0;
  for (const OdometryReading& reading : odometry_readings(log)) {
    Vector3 value = reading.control->value;
    if (left != 1 || right != 1) value = with_wheels_unscaled(value, log.control_kind, left, right, track);
    value[1] -= steering;
    if (is_within(stretches, log.frames[reading.last_frame].time)) {
      value.setZero();
      ++ignored;
    }
    for (std::size_t i = reading.first_frame; i <= reading.last_frame; ++i) {
      if (std::optional<Control>& control = log.frames[i].control) control->value = value;
    }
  }
  tell(ignored, "odometry readings", key::motion::ignore, notices);
}

void repair_aids(Log& log, const Parameters& p, std::vector<std::string>& notices) {
  const Stretches stretches = stretches_in(p, key::gps::ignore);
  const Point iron(p[key::compass::iron_x], p[key::compass::iron_y]);
  const double unit = p[key::compass::scale];
  std::size_t ignored = 0;
  for (Frame& frame : log.frames) {
    if (frame.gps && is_within(stretches, frame.time)) {
      frame.gps.reset();
      ++ignored;
    }
    if (frame.compass) *frame.compass -= unit * iron_deviation(*frame.compass / unit, iron);
  }
  tell(ignored, "GPS fixes", key::gps::ignore, notices);
  const double scale = p[key::gyro::scale];
  const double delay = p[key::gyro::delay];
  for (GyroReading& reading : log.gyro) reading = {reading.time - delay, reading.rate / scale};
}

}  // namespace
}  // namespace repairs

const Assignments& no_repairs() {
  static const Assignments none = [] {
    const Parameters defaults;
    Assignments values;
    for (const std::string_view name : std::initializer_list<std::string_view>{
             key::filter::drop_repeats, key::map::swap_ids, key::map::move, key::map::ignore,
             key::motion::left_scale, key::motion::right_scale, key::motion::steering_offset,
             key::motion::counter_wrap, key::motion::even_stamps, key::motion::ignore, key::gps::ignore,
             key::compass::iron_x, key::compass::iron_y, key::gyro::scale, key::gyro::delay})
      values[std::string(name)] = defaults.text(name);
    return values;
  }();
  return none;
}

double iron_deviation(double reading, const Point& iron) {
  return std::asin(std::clamp(iron.y() * std::cos(reading) - iron.x() * std::sin(reading), -1.0, 1.0));
}

std::shared_ptr<const Log> with_repairs(std::shared_ptr<const Log> log, const Parameters& parameters,
                                        std::vector<std::string>& notices) {
  if (std::ranges::all_of(no_repairs(),
                          [&](const auto& none) { return parameters.text(none.first) == none.second; }))
    return log;
  auto repaired = std::make_shared<Log>(*log);
  repairs::repair_map(*repaired, parameters, notices);
  if (parameters[key::filter::drop_repeats]) {
    if (const RepeatCount dropped = drop_repeats(*repaired); dropped.total() > 0)
      notices.push_back(describe(dropped) + " repeat the one before, and are left out.");
  }
  repairs::repair_odometry(*repaired, parameters, notices);
  repairs::repair_aids(*repaired, parameters, notices);
  return repaired;
}

}  // namespace slamscope
