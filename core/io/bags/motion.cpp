// The controls: from poses or speeds, with a gyro's turn in place of their own if one is given.
#include <algorithm>

#include "core/io/bags/streams.h"
#include "core/io/corrupt_poses.h"
#include "core/io/ledger.h"
#include "core/io/limits.h"
#include "core/io/text/table_use.h"
#include "core/math/pose.h"
#include "core/math/statistics.h"
#include "core/parameters/keys.h"
#include "core/parameters/text.h"

namespace slamscope::bags {
namespace {

std::string pose_in_words(const Pose& pose) {
  const auto part = [](double value) { return format_number(std::round(value * 1e6) / 1e6 + 0.0, 12); };
  return "(" + part(pose.x()) + ", " + part(pose.y()) + ", " + part(pose.z()) + ")";
}

class MotionReader {
 public:
  MotionReader(Reading& reading, const Topic& topic, const Topic* gyro)
      : reading_(reading), topic_(topic), gyro_(gyro) {}

  /// False if their positions never change, although the speeds say that the robot drives.
  bool read_poses() {
    Series poses = is_transforms(topic_) ? poses_from_transforms() : poses_from_messages();
    drop_corrupt(poses);
    const auto has_moved = [&](const Pose& pose) { return pose.head<2>() != poses.values.front().head<2>(); };
    const auto differs = [&](const Pose& pose) { return pose != poses.values.front(); };
    if (topic_.type == "nav_msgs/Odometry" && std::ranges::none_of(poses.values, has_moved) &&
        has_speeds(std::ranges::none_of(poses.values, differs))) {
      headings_ = std::move(poses);
      return false;
    }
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
    Series speeds =
        reading_.series(topic_, "no speed", [&](const Value& message) { return speed_in(message); });
    mend_spikes(speeds);
    take_turn_from_headings(speeds);
    const Series gyro = gyro_ == nullptr ? Series() : integrated_gyro(reading_, *gyro_);
    if (!gyro.times.empty()) speeds = with_gyro_rates(speeds, gyro);
    if (is_command(topic_)) {
      if (gyro.times.empty()) reading_.reader.hold_controls();
      if (gyro.times.empty() && reading_.reader.reads_all_streams()) speeds = with_arcs_divided(speeds);
      reading_.notices.push_back("The commands of " + topic_.name +
                                 " are used as the robot's motion, which is less accurate than odometry.");
    }
    if (std::ranges::any_of(speeds.values, [](const Vector3& speed) { return speed.y() != 0; }))
      return reading_.hand_over(topic_, speeds, {in_si(Column::vx), in_si(Column::vy), in_si(Column::omega)});
    for (Vector3& speed : speeds.values) std::swap(speed.y(), speed.z());
    reading_.hand_over(topic_, speeds, {in_si(Column::v), in_si(Column::omega)});
  }

 private:
  /// Makes odometry's child frame the robot's, unless that is not upright. Returns the robot's frame as seen
  /// from it.
  const Transform3& adopt_child(const std::string& child) {
    if (child == child_) return base_in_child_;
    child_ = child;
    const Transforms& transforms = reading_.transforms;
    const std::optional<Transform3> base = transforms.fixed(child, transforms.robot_frame());
    base_in_child_ = Transform3::Identity();
    if (base && (*base)(2, 2) < 0.7) {
      reading_.base = transforms.robot_frame();
      base_in_child_ = *base;
    } else if (!base && child.ends_with("_frd")) {
      base_in_child_ = Eigen::AngleAxisd(pi, Vector3::UnitX());
    } else {
      if (transforms.knows(child) || (!child.empty() && transforms.links().empty())) reading_.base = child;
      return base_in_child_;
    }
    reading_.ledger.assumed(topic_.name + " follows the frame " + child +
                            ", whose z is not up, so its motion is turned into that of " + reading_.base +
                            ".");
    return base_in_child_;
  }

  /// Forward, to the left and the turn rate. A twist is in the child frame.
  Vector3 speed_in(const Value& message) {
    const Value* twist = &message;
    while ((*twist)["twist"]) twist = &(*twist)["twist"];
    Vector3 linear = vector_in((*twist)["linear"]);
    Vector3 angular = vector_in((*twist)["angular"]);
    if (const Transform3& base = adopt_child(frame_named(message["child_frame_id"].text)); base(2, 2) != 1) {
      linear = base.linear().transpose() * (linear + angular.cross(base.translation()));
      angular = base.linear().transpose() * angular;
    }
    return {linear.x(), linear.y(), angular.z()};
  }

  bool has_speeds(bool turns_count) {
    constexpr double creep = 0.01;  // [m/s] or [rad/s]
    bool any = false;
    reading_.recording.each(topic_, [&](const Value& message, const Timing&) {
      any |= speed_in(message).head(turns_count ? 3 : 2).norm() > creep;
    });
    return any;
  }

  /// Seen from above. A frame called "…_ned" has north, east and down for its axes (REP 103).
  static Pose planar_pose(Transform3 pose, std::string_view world, const Transform3& base_in_child) {
    if (base_in_child(2, 2) != 1) pose = pose * base_in_child;
    return flattened(world.ends_with("_ned") || pose(2, 2) < 0 ? enu_from_ned() * pose : pose);
  }

  /// NaN for a message with no pose.
  Series poses_from_messages() {
    Series poses;
    std::vector<Timing> timings;
    reading_.recording.each(topic_, [&](const Value& message, const Timing& timing) {
      const Transform3& base = adopt_child(frame_named(message["child_frame_id"].text));
      const std::optional<Transform3> pose = transform_in(message);
      poses.values.push_back(pose && pose->translation().norm() < limits::magnitude
                                 ? planar_pose(*pose, message["header"]["frame_id"].text, base)
                                 : Pose::Constant(std::nan("")));
      timings.push_back(timing);
    });
    if (std::ranges::any_of(poses.values, [](const Pose& pose) { return pose.allFinite(); })) {
      poses.times = reading_.clocks.times(topic_.name, timings);
      return poses;
    }
    reading_.ledger.ignored(reading_.notices.emplace_back(topic_.name + " has no pose in any message."));
    return {};
  }

  void drop_corrupt(Series& poses) {
    const std::vector<bool> is_corrupt = corrupt_poses(poses.values);
    Series sound;
    std::vector<std::string> numbers;
    for (std::size_t i = 0; i < is_corrupt.size(); ++i) {
      if (is_corrupt[i]) {
        numbers.push_back(std::to_string(i + 1));
        continue;
      }
      sound.times.push_back(poses.times[i]);
      sound.values.push_back(poses.values[i]);
    }
    if (numbers.empty()) return;
    reading_.ledger.ignored(reading_.notices.emplace_back(
        topic_.name + ": corrupt poses, which are not numbers or far off the path, are left out: " +
        std::to_string(numbers.size()) + " of " + std::to_string(is_corrupt.size()) +
        ". They are the messages " + some_of(numbers) + "."));
    reading_.ledger.repaired(reading_.notices.back());
    poses = std::move(sound);
  }

  /// A driver that fills in no position may give its turn as a heading alone.
  void take_turn_from_headings(Series& speeds) {
    if (headings_.times.size() < 2 ||
        std::ranges::any_of(speeds.values, [](const Vector3& speed) { return speed.z() != 0; }))
      return;
    Series turned{{headings_.times[0]}, {Vector3::Zero()}};
    for (std::size_t i = 1; i < headings_.times.size(); ++i) {
      const double step = wrap(headings_.values[i].z() - headings_.values[i - 1].z());
      if (headings_.times[i] > turned.times.back()) {
        turned.times.push_back(headings_.times[i]);
        turned.values.push_back(turned.values.back());
      }
      turned.values.back().x() += step;
    }
    if (turned.values.back().isZero(0)) return;
    turned.times.push_back(turned.times.back() + Nanoseconds(1));  // so that the last step is covered
    turned.values.push_back(turned.values.back());
    replace_turn_rates(speeds, turned);
    reading_.notices.push_back("The turn rates of " + topic_.name +
                               " are 0 throughout, so its headings give the turn.");
  }

  static void replace_turn_rates(Series& speeds, const Series& turned) {
    for (std::size_t i = 1; i < speeds.times.size(); ++i) {
      const auto seconds = in_seconds(speeds.times[i] - speeds.times[i - 1]);
      if (const auto turn = turn_between(turned, speeds.times[i - 1], speeds.times[i]); turn && seconds > 0)
        speeds.values[i].z() = *turn / seconds;
    }
  }

  Series poses_from_transforms() {
    const std::string child = reading_.transforms.odometry_child();
    const Transform3& base = adopt_child(child);
    const auto& links = reading_.transforms.links().at(child);
    Series poses;
    std::vector<Timing> timings;
    for (const Transforms::Link& link : links) {
      if (link.parent != links.front().parent) continue;
      timings.push_back(link.timing);
      poses.values.push_back(planar_pose(link.transform(), *link.parent, base));
    }
    reading_.ledger.used(topic_.name + ": " + counted(timings.size(), "transform") + " from " +
                         *links.front().parent + " to " + child + " stand in for odometry.");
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
      reading_.notices.push_back(topic_.name + ": the previous turn rate replaces " +
                                 counted(spikes, "spike") + " of over 25 rad/s.");

    constexpr double fastest = 100;  // [m/s]
    std::vector<double> sizes;
    for (const Vector3& speed : speeds.values) sizes.push_back(speed.head<2>().norm());
    const double most = std::max(fastest, 50 * quantile(sizes, 0.9).value_or(0));
    std::vector<std::string> numbers;
    for (std::size_t i = 0; i < sizes.size(); ++i) {
      if (sizes[i] < most) continue;
      speeds.values[i] = i > 0 ? speeds.values[i - 1] : Vector3::Zero();
      numbers.push_back(std::to_string(i + 1));
    }
    if (!numbers.empty())
      reading_.notices.push_back(
          topic_.name + ": the previous speed replaces a corrupt one, of over 100 m/s, in the readings " +
          some_of(numbers) + ".");
  }

  /// A command drives an arc for as long as it holds, and the motion model takes each step as straight.
  static Series with_arcs_divided(const Series& commands) {
    constexpr std::chrono::milliseconds step{50};
    constexpr std::chrono::seconds longest_hold{30};  // beyond that it is a gap
    Series divided;
    for (std::size_t i = 0; i < commands.times.size(); ++i) {
      const Vector3& command = commands.values[i];
      const Nanoseconds hold =
          i + 1 < commands.times.size() ? commands.times[i + 1] - commands.times[i] : Nanoseconds();
      const bool is_arc = command.z() != 0 && !command.head<2>().isZero(0) && hold < longest_hold;
      const std::int64_t parts = is_arc ? std::max<std::int64_t>(1, (hold + step / 2) / step) : 1;
      for (std::int64_t part = 0; part < parts; ++part) {
        divided.times.push_back(commands.times[i] + hold / parts * part);
        divided.values.push_back(command);
      }
      limits::check_count(divided.times.size(), limits::frames, "the commands", "frames");
    }
    return divided;
  }

  /// Commands come only now and then, so each of the gyro's readings gets the one that holds.
  [[nodiscard]] Series with_gyro_rates(const Series& speeds, const Series& gyro) const {
    Series mixed = speeds;
    if (is_command(topic_)) {
      mixed = gyro;
      for (std::size_t i = 0; i < mixed.times.size(); ++i) {
        const std::size_t next =
            std::ranges::lower_bound(speeds.times, mixed.times[i]) - speeds.times.begin();
        mixed.values[i] = next > 0 ? speeds.values[next - 1] : Vector3::Zero();
      }
    }
    replace_turn_rates(mixed, gyro);
    return mixed;
  }

  Reading& reading_;
  const Topic& topic_;
  const Topic* gyro_;
  std::string child_;
  Transform3 base_in_child_ = Transform3::Identity();
  Series headings_;  ///< poses whose positions never change
};

}  // namespace

void read_motion(Reading& reading, const Candidate& odometry, const Topic* gyro) {
  const Topic& topic = *odometry.topic;
  MotionReader motion(reading, topic, gyro);
  if (odometry.name == topic.name && !topic.type.starts_with("geometry_msgs/Twist")) {
    if (motion.read_poses()) return;
    reading.notices.push_back("The positions of " + topic.name +
                              " never change, so its speeds (the twist) are used.");
    reading.ledger.repaired(reading.notices.back());
  }
  motion.read_speeds();
}

}  // namespace slamscope::bags
