// The noise of odometry and of the gyro, measured in the forms that AMCL and robot_localization take.
#include <algorithm>

#include "core/log/excerpts.h"
#include "core/math/pose.h"
#include "core/math/statistics.h"
#include "core/models/motion_model.h"
#include "core/own_estimate/best_path.h"
#include "core/parameters/keys.h"
#include "core/parameters/text.h"
#include "core/robot_fixes/mended_robot.h"
#include "core/robot_fixes/quoting.h"

namespace slamscope::robot_fixes {
namespace {

constexpr double update_distance = 0.25;  // nav2's update_min_d [m]
constexpr double update_turn = 0.2;       // and update_min_a [rad]

/// The mended odometry from one of AMCL's updates to the next.
struct Update {
  Pose step;
  Vector3 error;  ///< the best path's step less that
  double seconds;
};

std::vector<Update> updates_of(const MendedRobot& robot) {
  const Run& run = robot.run;
  const own::BestPath best(run);
  if (best.is_odometry_alone || best.lost_since) return {};
  const auto model = make_motion_model(run.log().control_kind, run.parameters());
  std::vector<Update> updates;
  Pose step = Pose::Zero();
  Pose pose = Pose::Zero();
  std::optional<std::pair<double, Pose>> last;
  for (std::size_t i = 0; i < run.frames.size(); ++i) {
    const Frame& frame = run.log().frames[i];
    if (frame.control) pose = model->move(pose, *frame.control).pose;
    // Between its readings the filter's path is odometry itself.
    const bool is_sensed = best.is_truth || run.frames[i].nis_dof > 0 || run.frames[i].events.gps_used;
    if (!is_sensed || !best.is_known_at(frame.time)) continue;
    if (last) step = between(last->second, pose);
    if (last && step.head<2>().norm() < update_distance && std::abs(step.z()) < update_turn) continue;
    const auto is_within = [&](const Range& times) {
      return times.low <= frame.time && times.high >= last->first;
    };
    if (last && std::ranges::none_of(robot.faulty_times, is_within))
      updates.push_back(
          {step, pose_difference(best.path.step(last->first, frame.time), step), frame.time - last->first});
    last = {frame.time, pose};
  }
  // A slip that no finding has named is no noise either.
  constexpr double wild = 4;
  std::vector<double> sizes(updates.size());
  std::ranges::transform(updates, sizes.begin(), [](const Update& update) { return update.error.norm(); });
  const double most = wild * quantile(sizes, 0.9).value_or(0);
  std::erase_if(updates, [&](const Update& update) { return update.error.norm() > most; });
  return updates;
}

/// The share of a squared error in a squared step, over several updates.
class NoiseShare {
 public:
  void add(double error, double squared_step) { shares_.add(error * error / squared_step); }
  /// Empty if there were too few to tell.
  [[nodiscard]] std::optional<double> alpha() const {
    constexpr double fewest = 8;
    return shares_.count() < fewest ? std::nullopt : shares_.mean();
  }

 private:
  Moments shares_;
};

/// AMCL splits a step into a turn, a move and a turn. Each turn r has the variance α₁r² + α₂d², and the move
/// d has α₃d² + α₄(r₁² + r₂²). Each update's error is all put down to what set it off, the distance or the
/// turn, which errs on the wide side.
void add_amcl(const MendedRobot& robot, std::span<const Update> updates,
              const std::vector<std::string>& causes, std::vector<RobotFile>& files) {
  constexpr double least_alpha = 1e-4;  // with none, the particles would never spread
  std::array<NoiseShare, 4> shares;
  for (const Update& update : updates) {
    const double d = update.step.head<2>().norm();
    const double first = d < 0.01 ? 0 : std::atan(update.step.y() / update.step.x());
    const double along = direction(first).dot(update.error.head<2>());
    if (d >= update_distance) {
      shares[1].add(update.error.z(), 2 * d * d);
      shares[2].add(along, d * d);
    } else {
      const double squared_turns = first * first + std::pow(update.step.z() - first, 2);
      shares[0].add(update.error.z(), squared_turns);
      shares[3].add(along, squared_turns);
    }
  }
  if (!shares[0].alpha() && !shares[1].alpha()) return;
  std::vector<std::string> entries;
  for (const NoiseShare& share : shares) {
    const std::string key =
        (robot.frames.is_ros1 ? "odom_alpha" : "alpha") + std::to_string(entries.size() + 1);
    entries.push_back(share.alpha() ? key + ": " + yaml_number(std::max(*share.alpha(), least_alpha), 2) +
                                          "  # the default is 0.2"
                                    : "# " + key + " stays as it is: this drive did not test it");
  }
  if (robot.frames.is_ros1)
    entries.emplace_back(
        "odom_model_type: diff-corrected  # the default, diff, does not take them as variances");
  files.push_back(
      {"amcl.yaml",
       robot.parameter_file("amcl",
                            {"Odometry's noise with the other fixes applied, over " +
                                 std::to_string(updates.size()) + " updates of 0.25 m or 0.2 rad.",
                             "They fit this floor; widen them for a worse one."},
                            entries),
       causes});
}

std::string yaml_list(std::span<const double> values) {
  std::vector<std::string> numbers;
  for (const double value : values) numbers.push_back(yaml_number(value, 2));
  return "[" + join(numbers, ", ") + "]";
}

/// Of one reading, from second differences, which the robot's own motion hardly enters.
std::optional<double> gyro_variance(const std::vector<GyroReading>& gyro) {
  constexpr std::size_t fewest = 100;
  constexpr double wild = 25;  // times the square that nine in ten stay under
  if (gyro.size() < fewest) return std::nullopt;
  std::vector<double> squares;
  for (std::size_t i = 2; i < gyro.size(); ++i)
    squares.push_back(std::pow(gyro[i].rate - 2 * gyro[i - 1].rate + gyro[i - 2].rate, 2) / 6);
  const double most = wild * *quantile(squares, 0.9);
  std::erase_if(squares, [&](double square) { return square > most; });
  return most > 0 ? Moments(squares).mean() : std::nullopt;
}

/// robot_localization takes each message's speeds as independent: n of them, each dt long, drift by n·dt²·σ².
void add_covariances(const MendedRobot& robot, std::span<const Update> updates,
                     const std::vector<std::string>& causes, std::vector<RobotFile>& files) {
  constexpr double unmeasured = 1e6;  // the usual variance of an axis that a ground robot does not have
  const RobotFrames& frames = robot.frames;
  const double period = odometry_period(robot.run.log());
  const auto was = [](const std::vector<double>& old) {
    return old.empty() ? "" : "  # was " + yaml_list(old);
  };
  const auto topic = [](const std::string& name) {
    return name.empty() ? "" : "\n  topic: " + yaml_text(name);
  };
  std::string text;
  if (!updates.empty() && period > 0) {
    Vector3 squares = Vector3::Zero();
    double seconds = 0;
    std::vector<double> durations(updates.size());
    std::ranges::transform(updates, durations.begin(), &Update::seconds);
    const double longest = *quantile(durations, 0.9);  // longer ones are mostly a stop
    for (const Update& update : updates) {
      squares += update.error.cwiseAbs2();
      seconds += std::min(update.seconds, longest);
    }
    const Vector3 v = squares / (seconds * period);
    text += "odometry:" + topic(frames.odometry_topic) +
            "\n  # The diagonal of twist.covariance: vx, vy, vz [m²/s²], and the rates of roll, pitch and "
            "yaw [rad²/s²].\n"
            "  # diff_drive_controller has a parameter of this name.\n  twist_covariance_diagonal: " +
            yaml_list(std::array{v.x(), v.y(), unmeasured, unmeasured, unmeasured, v.z()}) +
            was(frames.twist_variances) + "\n";
  }
  if (const std::optional<double> variance = gyro_variance(robot.run.log().gyro)) {
    text += "imu:" + topic(frames.imu_topic) +
            "\n  # [rad²/s²]. Only the turn about the vertical was measured; the other two axes are taken to "
            "be alike.\n"
            "  angular_velocity_covariance: " +
            yaml_list(std::array<double, 9>{*variance, 0, 0, 0, *variance, 0, 0, 0, *variance}) +
            (frames.gyro_variances.empty() ? "" : was(frames.gyro_variances) + " on the diagonal") + "\n";
  }
  if (!text.empty())
    files.push_back(
        {"covariances.yaml",
         comment_lines(
             {"To put in the messages that robot_localization fuses, with the other fixes applied."}) +
             text,
         causes});
}

}  // namespace

void add_noise(const MendedRobot& robot, std::vector<RobotFile>& files) {
  constexpr std::size_t fewest_updates = 20;
  if (robot.run.frames.empty()) return;
  std::vector<std::string> causes;
  for (const Finding& finding : robot.findings) {
    if (finding.is_about_noise()) causes.push_back(finding.cause);
  }
  std::vector<Update> updates = updates_of(robot);
  if (updates.size() < fewest_updates) updates.clear();
  const Log& log = robot.run.log();
  // AMCL's model for a robot that moves sideways has other terms.
  if (log.control_kind != ControlKind::holonomic_velocities) add_amcl(robot, updates, causes, files);
  if (log.has_clock) add_covariances(robot, updates, causes, files);
}

}  // namespace slamscope::robot_fixes
