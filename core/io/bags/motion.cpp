// The controls: from poses, speeds or wheels, with a gyro's turn in place of their own if one is given.
#include <algorithm>

#include "core/io/bags/streams.h"
#include "core/io/bags/wheels.h"
#include "core/io/ledger.h"
#include "core/io/text/table_use.h"
#include "core/math/pose.h"
#include "core/parameters/keys.h"
#include "core/parameters/text.h"

namespace slamscope::bags {
namespace {

std::string pose_in_words(const Pose& pose) {
  const auto part = [](double value) { return format_number(std::round(value * 1e6) / 1e6 + 0.0, 12); };
  return "(" + part(pose.x()) + ", " + part(pose.y()) + ", " + part(pose.z()) + ")";
}

/// The gyro's turn between two times; empty where it was not running.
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

class MotionReader {
 public:
  MotionReader(Reading& reading, const Topic& topic, const Topic* gyro)
      : reading_(reading), topic_(topic), gyro_(gyro) {}

  /// False if they never change.
  bool read_poses() {
    std::string child;
    Series poses = is_transforms(topic_)
                       ? poses_from_transforms()
                       : reading_.series(topic_, "no pose", [&](const Value& message) {
                           child = frame_named(message["child_frame_id"].text);
                           const std::optional<Transform3> transform = transform_in(message);
                           return transform ? std::optional(flattened(*transform)) : std::nullopt;
                         });
    if (reading_.transforms.knows(child) || (!child.empty() && reading_.transforms.links().empty()))
      reading_.base = child;
    const auto differs = [&](const Pose& pose) { return pose != poses.values.front(); };
    if (topic_.type == "nav_msgs/Odometry" && std::ranges::none_of(poses.values, differs) && has_speeds())
      return false;
    if (poses.values.empty()) return true;
    reading_.ledger.used(topic_.name + ": odometry's poses (x, y, heading) run from " +
                         pose_in_words(poses.values.front()) + " to " + pose_in_words(poses.values.back()) +
                         ".");
    if (gyro_ != nullptr) turn_poses_by_gyro(poses);
    reading_.hand_over(topic_, poses,
                       {in_si(Column::odom_x), in_si(Column::odom_y), in_si(Column::odom_theta)});
    return true;
  }

  void read_speeds() {
    Series speeds = reading_.series(topic_, "no speed", speed_in);
    mend_spikes(speeds);
    if (gyro_ != nullptr) speeds = with_gyro_rates(speeds);
    if (is_command(topic_)) {
      if (gyro_ == nullptr) reading_.reader.hold_controls();
      reading_.notices.push_back("The robot is taken to drive as " + topic_.name +
                                 " commands, which is rougher than odometry.");
    }
    if (std::ranges::any_of(speeds.values, [](const Vector3& speed) { return speed.y() != 0; }))
      return reading_.hand_over(topic_, speeds, {in_si(Column::vx), in_si(Column::vy), in_si(Column::omega)});
    for (Vector3& speed : speeds.values) std::swap(speed.y(), speed.z());
    reading_.hand_over(topic_, speeds, {in_si(Column::v), in_si(Column::omega)});
  }

  void read_wheels(double stated_radius) {
    const WheelGeometry geometry = wheel_geometry(reading_.transforms);
    const double radius = stated_radius > 0 ? stated_radius : geometry.radius;
    if (radius == 0)
      throw InputError(
          topic_.name +
          " gives the wheels' angles, but the bag does not give their radius; set import.wheel_radius");
    reading_.ledger.assumed("The wheels' radius is " + format_number(radius, 4) +
                            (stated_radius > 0 ? " m (import.wheel_radius)."
                                               : " m, the height of their axles over base_footprint."));
    reading_.suggest(key::motion::track, geometry.track);
    Series steps = wheel_turns();
    for (Vector3& step : steps.values) step *= radius;
    reading_.reader.set_wheels(WheelTravel::increments);
    if (gyro_ == nullptr)
      return reading_.hand_over(topic_, steps, {in_si(Column::s_right), in_si(Column::s_left)});
    const Series gyro = integrated_gyro(reading_, *gyro_);
    const double track = geometry.track > 0 ? geometry.track : Parameters()[key::motion::track];
    for (std::size_t i = 1; i < steps.times.size(); ++i) {
      Vector3& step = steps.values[i];
      step = Vector3(
          (step[0] + step[1]) / 2,
          turn_between(gyro, steps.times[i - 1], steps.times[i]).value_or((step[0] - step[1]) / track), 0);
    }
    reading_.hand_over(topic_, steps, {in_si(Column::distance), in_si(Column::turn)});
  }

 private:
  static std::optional<Vector3> speed_in(const Value& message) {
    const Value* twist = &message;
    while ((*twist)["twist"]) twist = &(*twist)["twist"];
    return Vector3((*twist)["linear"]["x"].number, (*twist)["linear"]["y"].number,
                   (*twist)["angular"]["z"].number);
  }

  bool has_speeds() {
    bool any = false;
    reading_.recording.each(
        topic_, [&](const Value& message, const Timing&) { any |= speed_in(message)->norm() > 0.01; });
    return any;
  }

  Series poses_from_transforms() {
    reading_.base = reading_.transforms.odometry_child();
    const auto& links = reading_.transforms.links().at(reading_.base);
    Series poses;
    std::vector<Timing> timings;
    for (const Transforms::Link& link : links) {
      if (link.parent != links.front().parent) continue;
      timings.push_back(link.timing);
      poses.values.push_back(flattened(link.transform()));
    }
    reading_.ledger.used(topic_.name + ": " + counted(timings.size(), "transform") + " from " +
                         *links.front().parent + " to " + reading_.base + " stand in for odometry.");
    poses.times = reading_.clocks.times(topic_.name, timings);
    return poses;
  }

  void turn_poses_by_gyro(Series& poses) {
    const Series gyro = integrated_gyro(reading_, *gyro_);
    Pose before = poses.values.front();
    for (std::size_t i = 1; i < poses.times.size(); ++i) {
      Pose step = between(std::exchange(before, poses.values[i]), poses.values[i]);
      const double turn = turn_between(gyro, poses.times[i - 1], poses.times[i]).value_or(step.z());
      const Point chord = rotation((turn - step.z()) / 2) * step.head<2>();
      step << chord, turn;
      poses.values[i] = compose(poses.values[i - 1], step);
    }
  }

  /// A driver that differentiates a heading gives a spike each time that it wraps.
  void mend_spikes(Series& speeds) {
    constexpr double fastest_turn = 25;  // [rad/s]
    std::size_t spikes = 0;
    for (std::size_t i = 0; i < speeds.values.size(); ++i) {
      if (std::abs(speeds.values[i].z()) < fastest_turn) continue;
      speeds.values[i].z() = i > 0 ? speeds.values[i - 1].z() : 0;
      ++spikes;
    }
    if (spikes > 0)
      reading_.notices.push_back(topic_.name + ": the turn rate before stands in for " +
                                 counted(spikes, "spike") + " of over 25 rad/s.");
  }

  /// Commands come only now and then, so each of the gyro's readings gets the one that holds.
  Series with_gyro_rates(const Series& speeds) {
    const Series gyro = integrated_gyro(reading_, *gyro_);
    Series mixed = speeds;
    if (is_command(topic_) && !gyro.times.empty()) {
      mixed = gyro;
      for (std::size_t i = 0; i < mixed.times.size(); ++i) {
        const std::size_t next =
            std::ranges::lower_bound(speeds.times, mixed.times[i]) - speeds.times.begin();
        mixed.values[i] = next > 0 ? speeds.values[next - 1] : Vector3::Zero();
      }
    }
    for (std::size_t i = 1; i < mixed.times.size(); ++i) {
      const auto seconds = in_seconds(mixed.times[i] - mixed.times[i - 1]);
      if (const auto turn = turn_between(gyro, mixed.times[i - 1], mixed.times[i]); turn && seconds > 0)
        mixed.values[i].z() = *turn / seconds;
    }
    return mixed;
  }

  /// Of the right and the left wheels, in each step [rad].
  Series wheel_turns() {
    bool has_angles = false;
    reading_.recording.each(topic_, [&](const Value& message, const Timing&) {
      has_angles |= !by_side(message, "position").value_or(Point::Zero()).isZero(0);
    });
    const Series read = reading_.series(topic_, "no wheels", [&](const Value& message) {
      const std::optional<Point> sides = by_side(message, has_angles ? "position" : "velocity");
      return sides ? std::optional(Vector3(sides->x(), sides->y(), 0)) : std::nullopt;
    });
    const bool wraps =
        std::ranges::all_of(read.values, [](const Vector3& v) { return v.cwiseAbs().maxCoeff() < 6.3; });
    Series steps{read.times, std::vector<Vector3>(read.times.size(), Vector3::Zero())};
    for (std::size_t i = 1; i < read.times.size(); ++i) {
      Vector3& step = steps.values[i];
      step = has_angles ? Vector3(read.values[i] - read.values[i - 1])
                        : read.values[i] * in_seconds(read.times[i] - read.times[i - 1]);
      if (has_angles && wraps) step = Vector3(wrap(step[0]), wrap(step[1]), 0);
    }
    return steps;
  }

  Reading& reading_;
  const Topic& topic_;
  const Topic* gyro_;
};

}  // namespace

void read_motion(Reading& reading, const Candidate& odometry, const Topic* gyro, double wheel_radius) {
  const Topic& topic = *odometry.topic;
  MotionReader motion(reading, topic, gyro);
  if (topic.type == "sensor_msgs/JointState") return motion.read_wheels(wheel_radius);
  if (odometry.name == topic.name && !topic.type.starts_with("geometry_msgs/Twist")) {
    if (motion.read_poses()) return;
    reading.notices.push_back("The poses of " + topic.name + " never change, so its speeds are used.");
  }
  motion.read_speeds();
}

}  // namespace slamscope::bags
