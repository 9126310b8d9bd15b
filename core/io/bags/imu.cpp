// An inertial unit, however it is mounted: its turn about the vertical, and its heading.
#include <algorithm>

#include "core/io/bags/streams.h"
#include "core/io/ledger.h"
#include "core/io/suggestions.h"
#include "core/math/alignment.h"
#include "core/math/angle.h"
#include "core/math/pose.h"
#include "core/parameters/keys.h"
#include "core/parameters/text.h"

namespace slamscope::bags {
namespace {

/// The unit's axes in the robot's. Without transforms, gravity tells which way is up, but not which is ahead.
Matrix3 imu_axes(Reading& reading, const Topic& topic) {
  std::string frame;
  Vector3 up = Vector3::Zero();
  double count = 0;
  reading.recording.each(topic, [&](const Value& message, const Timing&) {
    frame = frame_named(message["header"]["frame_id"].text);
    if (const Vector3 force = vector_in(message["linear_acceleration"]); force.norm() < 100) up += force;
    ++count;
  });
  if (const std::optional<Transform3> mount = reading.transforms.fixed(reading.base, frame))
    return mount->linear();
  const bool feels_gravity = up.norm() > 0.5 * count;  // in g or in m/s²
  const bool is_optical = mentions(frame, "optical");
  const bool points_down = frame.ends_with("_ned") || frame.ends_with("_frd");
  reading.ledger.assumed("No transform says how " + topic.name + " is mounted, so " +
                         (feels_gravity ? "its mean acceleration is taken to point up."
                          : is_optical  ? "its y axis is taken to point down, as in any optical frame."
                          : points_down ? "its z axis is taken to point down, as its frame's name says."
                                        : "its z axis is taken to point up."));
  if (!feels_gravity)
    return is_optical ? Matrix3(optical_axes().linear())
                      : Matrix3(Vector3(1, points_down ? -1 : 1, points_down ? -1 : 1).asDiagonal());
  Matrix3 axes;
  axes.row(2) = up.normalized();
  axes.row(1) = up.cross(std::abs(axes(2, 0)) < 0.7 ? Vector3::UnitX() : Vector3::UnitY()).normalized();
  axes.row(0) = axes.row(1).cross(axes.row(2));
  return axes;
}

/// How an Imu message says that it has no such reading.
bool is_marked_absent(const Value& covariance) {
  return !covariance.numbers.empty() && covariance.numbers[0] == -1;
}

Series turn_rates(Reading& reading, const Topic& topic) {
  const Vector3 up = imu_axes(reading, topic).row(2);
  return reading.series(topic, "no turn rate", [&](const Value& message) -> std::optional<Vector3> {
    if (is_marked_absent(message["angular_velocity_covariance"])) return std::nullopt;
    return Vector3(up.dot(vector_in(message["angular_velocity"])), 0, 0);
  });
}

}  // namespace

void read_gyro(Reading& reading, const Topic& topic) {
  reading.hand_over(topic, turn_rates(reading, topic), {in_si(Column::gyro)});
}

Series integrated_gyro(Reading& reading, const Topic& topic) {
  const Series rates = turn_rates(reading, topic);
  Series angles;
  if (!rates.values.empty() &&
      std::ranges::all_of(rates.values, [](const Vector3& rate) { return rate.x() == 0; })) {
    reading.ledger.ignored(reading.notices.emplace_back("The gyro of " + topic.name +
                                                        " is not used, as it reads 0 throughout."));
    return angles;
  }
  for (std::size_t i = 0; i < rates.times.size(); ++i) {
    if (i > 0 && rates.times[i] <= angles.times.back()) continue;  // the next reading covers it
    angles.values.push_back(
        i == 0 ? Vector3::Zero()
               : Vector3(angles.values.back() + (rates.values[i - 1] + rates.values[i]) / 2 *
                                                    in_seconds(rates.times[i] - angles.times.back())));
    angles.times.push_back(rates.times[i]);
  }
  return angles;
}

std::optional<double> turn_between(const Series& gyro, Nanoseconds from, Nanoseconds to) {
  if (gyro.times.empty() || from < gyro.times.front() || to >= gyro.times.back() || to < from)
    return std::nullopt;
  const auto angle_at = [&](Nanoseconds time) {
    const std::size_t i = std::ranges::upper_bound(gyro.times, time) - gyro.times.begin();
    const auto share = in_seconds(time - gyro.times[i - 1]) / in_seconds(gyro.times[i] - gyro.times[i - 1]);
    return std::lerp(gyro.values[i - 1].x(), gyro.values[i].x(), share);
  };
  return angle_at(to) - angle_at(from);
}

void read_compass(Reading& reading, const Topic& topic) {
  const Matrix3 axes = imu_axes(reading, topic);
  bool is_ned = false;
  const Series headings =
      reading.series(topic, "no orientation", [&](const Value& message) -> std::optional<Vector3> {
        const std::optional<Transform3> unit = transform_of(Vector3::Zero(), message["orientation"]);
        if (!unit || is_marked_absent(message["orientation_covariance"])) return std::nullopt;
        const Transform3 robot = *unit * Transform3(axes.transpose());
        // A robot is not upside down, so then the world's z is down (REP 145).
        is_ned |= robot(2, 2) < 0;
        return Vector3(flattened(robot(2, 2) < 0 ? enu_from_ned() * robot : robot).z(), 0, 0);
      });
  if (is_ned)
    reading.ledger.assumed("The orientations of " + topic.name + " count from north, east and down.");
  reading.hand_over(topic, headings, {in_si(Column::compass)});
}

void suggest_compass_offset(Log& log, Ledger& ledger) {
  if (log.suggestions.contains(key::compass::offset)) return;
  Parameters suggested;
  suggested.apply(log.suggestions);
  const std::vector<Pose> path = dead_reckon(log);
  std::optional<double> first;  // the compass less odometry's heading
  double latest = 0;
  Point place = Point::Zero();
  std::vector<Point> by_compass;
  std::vector<Point> fixes;
  for (std::size_t i = 0; i < path.size(); ++i) {
    if (log.frames[i].compass) first = first.value_or(latest = *log.frames[i].compass - path[i].z());
    if (first && i > 0) place += rotation(latest) * (path[i] - path[i - 1]).head<2>();
    if (!first || !log.frames[i].gps) continue;
    by_compass.push_back(place);
    fixes.push_back(*log.frames[i].gps);
  }
  constexpr double enough_travel = 10;  // [m]
  const bool by_fixes =
      std::ranges::any_of(fixes, [&](const Point& fix) { return (fix - fixes[0]).norm() > enough_travel; });
  suggest(log, key::compass::offset,
          wrap(by_fixes ? -align(by_compass, fixes).z() : first.value_or(0) - suggested[key::start::theta]));
  ledger.assumed(std::string("The compass gets an offset that makes its headings agree with ") +
                 (by_fixes ? "the GPS track" : "the start") + " (compass.offset).");
}

}  // namespace slamscope::bags
