#include "core/io/bags/roles.h"

#include <algorithm>

#include "core/io/bags/fields.h"
#include "core/io/bags/wheels.h"
#include "core/parameters/text.h"
#include "core/platform/input_error.h"

namespace slamscope::bags {
namespace {

bool is_called_truth(const std::string& name) {
  const std::string lower = lower_case(name);
  return mentions(name, "truth true_ mocap vicon optitrack vrpn qualisys p3d") ||
         std::ranges::count(split(lower, "/_"), "gt") > 0;
}

/// The wheels' own odometry is wanted, as another filter's output has used the sensors already.
int rank_of_odometry(const std::string& name) {
  if (is_called_truth(name)) return 0;
  if (mentions(name, "filter ekf ukf fus combined visual vio laser lidar icp rf2o gps slam amcl map"))
    return 45;
  return 60 + (mentions(name, "odom") ? 2 : 0) + (mentions(name, "wheel controller drive") ? 1 : 0);
}

int rank_of_sightings(const Topic& topic, const Type& type) {
  const SightingFields found{Fields(type)};
  const bool is_hinted =
      mentions(topic.name + topic.type, "tag aruco fiducial landmark alvar beacon anchor uwb detection") &&
      !topic.type.starts_with("visualization_msgs") && !mentions(topic.name, "map") &&
      !is_called_truth(topic.name);
  if (found.range && found.bearing) return is_hinted ? 31 : found.id ? 30 : 0;
  if (found.id && (found.is_polar() || (found.has_position() && (found.z || is_hinted))))
    return is_hinted ? 30 : 0;
  return topic.type == "geometry_msgs/PoseArray" || topic.type == "geometry_msgs/PointStamped" ? 0 : -1;
}

/// A lidar on its side sweeps no room.
int rank_of_scans(Recording& recording, const Topic& topic, const Transforms& transforms) {
  const std::optional<Value> first =
      topic.messages.empty()
          ? std::nullopt
          : decode(*recording.type(topic), topic.messages[0].bytes, topic.encoding == "cdr");
  const std::string frame = first ? frame_named((*first)["header"]["frame_id"].text) : "";
  const std::optional<Placing> mount = transforms.fixed("base_link", frame);
  if (mount && std::abs((*mount)(2, 2)) < 0.7) return 0;
  return 20 + (topic.name.ends_with("scan") ? 1 : 0) +
         (mentions(topic.name, "rear back depth camera") ? 0 : 2);
}

void add_candidates(Recording& recording, const Topic& topic, const Transforms& transforms,
                    std::vector<Candidate>& all) {
  const auto add = [&](Role role, int rank, const char* suffix = "") {
    if (rank >= 0) all.push_back({role, topic.name + suffix, &topic, rank});
  };
  const std::string& type = topic.type;
  const int truth = is_called_truth(topic.name) ? 10 : 0;
  if (type == "nav_msgs/Odometry") {
    add(Role::odometry, rank_of_odometry(topic.name));
    add(Role::odometry, 0, ":twist");
    add(Role::truth, truth);
  } else if (type.starts_with("geometry_msgs/Twist")) {
    add(Role::odometry, truth > 0 ? 0 : is_command(topic) ? 10 : 30);
  } else if ((type.starts_with("geometry_msgs/Pose") && !type.ends_with("Array")) ||
             type == "geometry_msgs/TransformStamped") {
    add(Role::odometry, mentions(topic.name, "odom") && truth == 0 ? 44 : 0);
    add(Role::truth, truth);
  } else if (type == "sensor_msgs/JointState") {
    if (has_wheel_joints(recording, topic))
      add(Role::odometry, wheel_geometry(transforms).radius > 0 ? 40 : 5);
  } else if (type == "sensor_msgs/Imu") {
    add(Role::gyro, 0);
    add(Role::compass, 0);
  } else if (type == "sensor_msgs/LaserScan") {
    add(Role::scans, rank_of_scans(recording, topic, transforms));
  } else if (type == "sensor_msgs/NavSatFix") {
    add(Role::gps, mentions(topic.name, "filter") ? 9 : 10);
  } else if (is_transforms(topic)) {
    if (mentions(topic.name, "static")) return;
    if (!transforms.odometry_child().empty()) add(Role::odometry, 50);
    if (!transforms.landmark_frames().empty()) add(Role::sightings, 10);
  } else {
    add(Role::sightings, rank_of_sightings(topic, *recording.type(topic)));
  }
}

}  // namespace

bool is_command(const Topic& topic) { return mentions(topic.name, "cmd command teleop joy"); }

std::vector<Candidate> candidates_in(Recording& recording, const Transforms& transforms) {
  std::vector<Candidate> all;
  for (const Topic& topic : recording.bag().topics) {
    if (topic.count > 0 && recording.type(topic) != nullptr)
      add_candidates(recording, topic, transforms, all);
  }
  std::ranges::stable_sort(all, std::greater(),
                           [](const Candidate& c) { return std::pair(c.rank, c.topic->count); });
  return all;
}

Assignments parse_topic_wishes(std::string_view text) {
  Assignments wishes;
  for (const std::string_view wish : split(text, ",;\n")) {
    const std::size_t equals = wish.find('=');
    const std::string role = lower_case(trim(wish.substr(0, equals)));
    if (equals == std::string_view::npos || std::ranges::count(role_names, role) == 0)
      throw InputError(
          in_quotes(wish) +
          " chooses no topic; expected the likes of scans=/scan or gps=none, for odometry, gyro, "
          "compass, sightings, scans, gps or truth");
    wishes[role] = trim(wish.substr(equals + 1));
  }
  return wishes;
}

std::map<Role, Candidate> choose_topics(const std::vector<Candidate>& candidates, const Assignments& wishes) {
  std::map<Role, Candidate> chosen;
  for (const auto& [role, topic] : wishes) {
    if (topic == "none") continue;
    std::vector<std::string> offered;
    const std::size_t before = chosen.size();
    for (const Candidate& candidate : candidates) {
      if (name_of_role(candidate.role) != role) continue;
      offered.push_back(candidate.name);
      if (frame_named(candidate.name) == frame_named(topic)) chosen.emplace(candidate.role, candidate);
    }
    if (chosen.size() == before)
      throw InputError("the bag has no topic " + in_quotes(topic) + " that can give the " + role + "; " +
                       (offered.empty() ? "none of its topics can" : "these can: " + join(offered, ", ")));
  }
  const auto is_open = [&](Role role) {
    return !wishes.contains(name_of_role(role)) && !chosen.contains(role);
  };
  for (const Candidate& candidate : candidates) {
    // A run has one sensor: a detector's messages, else scans, else frames that only look like landmarks.
    const bool is_rival = (candidate.role == Role::scans && chosen.contains(Role::sightings)) ||
                          (candidate.role == Role::sightings && chosen.contains(Role::scans));
    if (candidate.rank > 0 && is_open(candidate.role) && !is_rival) chosen.emplace(candidate.role, candidate);
  }
  // Any gyro knows the turn better than a command does.
  const auto gyro = std::ranges::find(candidates, Role::gyro, &Candidate::role);
  if (gyro != candidates.end() && is_open(Role::gyro) && chosen.contains(Role::odometry) &&
      is_command(*chosen.at(Role::odometry).topic))
    chosen.emplace(Role::gyro, *gyro);
  return chosen;
}

}  // namespace slamscope::bags
