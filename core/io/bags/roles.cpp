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

/// A detector of objects in an image leaves the poses in its messages at zero.
bool holds_only_pixels(Recording& recording, const Topic& topic, const Fields& fields,
                       const SightingFields& at) {
  constexpr std::size_t messages_to_try = 200;
  bool any = false;
  for (std::size_t i = 0; i < topic.messages.size(); i += topic.messages.size() / messages_to_try + 1) {
    const auto message = decode(*recording.type(topic), topic.messages[i].bytes, topic.encoding == "cdr");
    const Vector3 position = message ? at.position(fields, *message, 0) : Vector3::Constant(std::nan(""));
    if (position.norm() > 0) return false;
    any |= position.isZero(0);
  }
  return any || topic.type.starts_with("vision_msgs/Detection2D");
}

int rank_of_sightings(Recording& recording, const Topic& topic) {
  const Fields fields(*recording.type(topic));
  const SightingFields found(fields, topic);
  if (!found.is_polar() && found.has_position() && holds_only_pixels(recording, topic, fields, found))
    return -1;
  if (topic.type.starts_with("vision_msgs/Detection") && found.has_position()) return 30;
  const bool is_hinted =
      mentions(topic.name + topic.type, "tag aruco fiducial landmark alvar beacon anchor uwb detection") &&
      !topic.type.starts_with("visualization_msgs") && !mentions(topic.name, "map") &&
      !is_called_truth(topic.name);
  if (found.range && found.bearing) return is_hinted ? 31 : found.id ? 30 : 0;
  if (found.id && (found.is_polar() || (found.has_position() && (found.z || is_hinted))))
    return is_hinted ? 30 : 0;
  return topic.type == "geometry_msgs/PoseArray" || topic.type == "geometry_msgs/PointStamped" ? 0 : -1;
}

/// A lidar that is mounted on its side does not scan the plane that the robot moves in.
int rank_of_scans(const Topic& topic, const std::string& frame, const Transforms& transforms) {
  const std::optional<Transform3> mount = transforms.fixed(transforms.robot_frame(), frame);
  if (mount && std::abs((*mount)(2, 2)) < 0.7) return 0;
  return 20 + (topic.name.ends_with("scan") ? 1 : 0) +
         (mentions(topic.name, "rear back depth camera") ? 0 : 2);
}

/// Below any scan, which may well be made of it. A map, or what a mapper has aligned, is no reading.
int rank_of_cloud(const Topic& topic) {
  if (mentions(
          topic.name,
          "map voxel obstacle ground registered_scan cloud_registered feature corner surf clearing mark"))
    return 0;
  return mentions(topic.name, "depth camera") ? 11 : mentions(topic.name, "filter") ? 12 : 13;
}

/// Any poses may be asked for. Those named like a filter's output are taken unasked, the map's frame first.
int rank_of_estimate(const Topic& topic) {
  if (is_called_truth(topic.name) || mentions(topic.name, "initial goal target setpoint cmd tag marker gps"))
    return 0;
  if (mentions(topic.name, "amcl slam locali estimat tracked_pose ndt_pose current_pose")) return 22;
  if (mentions(topic.name, "filter ekf ukf fus combined"))
    return mentions(topic.name, "map global") ? 21 : 20;
  return topic.type == "geometry_msgs/PoseWithCovarianceStamped" && !mentions(topic.name, "odom") ? 19 : 0;
}

void add_candidates(Recording& recording, const Topic& topic, const Transforms& transforms,
                    std::vector<Candidate>& all) {
  const auto add = [&](Role role, int rank, const char* suffix = "") {
    if (rank >= 0) all.push_back({role, topic.name + suffix, &topic, rank});
  };
  const auto add_sensor = [&](Role role, int rank) {
    if (rank < 0) return;
    const std::string frame = frame_of_topic(recording, topic);
    const bool is_placed =
        transforms.between(transforms.robot_frame(), frame, {}) || transforms.between("base_link", frame, {});
    all.push_back({role, topic.name, &topic, rank, frame, is_placed});
  };
  const std::string& type = topic.type;
  const int truth = is_called_truth(topic.name) ? 10 : 0;
  if (type == "nav_msgs/Odometry") {
    add(Role::odometry, rank_of_odometry(topic.name));
    add(Role::odometry, 0, ":twist");
    add(Role::truth, truth);
    add(Role::estimate, rank_of_estimate(topic));
  } else if (type.starts_with("geometry_msgs/Twist")) {
    if (!is_ground_velocity(recording, topic))
      add(Role::odometry, truth > 0 ? 0 : is_command(topic) ? 10 : 30);
  } else if ((type.starts_with("geometry_msgs/Pose") && !type.ends_with("Array")) ||
             type == "geometry_msgs/TransformStamped") {
    add(Role::odometry, mentions(topic.name, "odom") && truth == 0 ? 44 : 0);
    add(Role::truth, truth);
    add(Role::estimate, rank_of_estimate(topic));
  } else if (type == "sensor_msgs/JointState") {
    if (has_wheel_joints(recording, topic))
      add(Role::odometry, wheel_geometry(transforms).radius > 0 ? 40 : 5);
  } else if (type == "sensor_msgs/Imu") {
    add(Role::gyro, 0);
    add(Role::compass, 0);
  } else if (type == "sensor_msgs/LaserScan") {
    add_sensor(Role::scans, rank_of_scans(topic, frame_of_topic(recording, topic), transforms));
  } else if (is_point_cloud(topic)) {
    add(Role::scans, rank_of_cloud(topic));
  } else if (type == "sensor_msgs/NavSatFix") {
    add(Role::gps, mentions(topic.name, "filter") ? 9 : 10);
  } else if (is_transforms(topic)) {
    if (mentions(topic.name, "static")) return;
    if (!transforms.odometry_child().empty()) add(Role::odometry, 50);
    if (!transforms.landmark_frames().empty()) add(Role::sightings, 10);
    if (!transforms.corrected_frame().empty()) add(Role::estimate, 10);
  } else {
    add_sensor(Role::sightings, rank_of_sightings(recording, topic));
  }
}

/// Why a further sensor is not to be a stream beside one that is; empty if it may be.
std::string why_not_beside(const Candidate& used, const Candidate& other) {
  if (used.role != other.role) return {};
  std::string again = "it would count the sensor of " + used.name + " twice";
  if (other.role == Role::sightings) {
    if (is_transforms(*used.topic) || is_transforms(*other.topic)) return again;
    // Different detectors may well report in the robot's own frame, or in none.
    const bool names_a_sensor = !used.frame.empty() && !mentions(used.frame, "base_link base_footprint");
    return used.frame == other.frame && (names_a_sensor || used.topic->type == other.topic->type) ? again
                                                                                                  : "";
  }
  if (is_point_cloud(*other.topic))
    return "a cloud is used only if there is no other scan, or if you choose it (import.topics)";
  if (used.frame == other.frame || mentions(used.name + " " + other.name, "merge multi combin fused"))
    return again;
  return other.is_placed ? "" : "no transform says where this further lidar sits";
}

std::vector<Candidate> wished_for(const std::vector<Candidate>& candidates, const std::string& role,
                                  std::string_view topics) {
  std::vector<Candidate> offers;
  std::vector<std::string> names;
  for (const Candidate& candidate : candidates) {
    if (name_of_role(candidate.role) != role) continue;
    offers.push_back(candidate);
    names.push_back(candidate.name);
  }
  const auto offer_called = [&](std::string_view name) {
    return std::ranges::find(offers, frame_named(name),
                             [](const Candidate& offer) { return frame_named(offer.name); });
  };
  const bool is_one_name = topics.empty() || offer_called(topics) != offers.end();
  std::vector<Candidate> wished;
  for (const std::string_view topic : is_one_name ? std::vector{topics} : split(topics, " +")) {
    const auto offer = offer_called(topic);
    if (offer == offers.end())
      throw InputError("the bag has no topic " + in_quotes(topic) + " that can give the " + role + "; " +
                       (names.empty() ? "none of its topics can" : "these can: " + join(names, ", ")));
    if (!wished.empty() && !takes_several(offer->role))
      throw InputError("the " + role + " takes one topic, not " + in_quotes(topics));
    if (std::ranges::count(wished, offer->name, &Candidate::name) == 0) wished.push_back(*offer);
  }
  return wished;
}

void add_further_sensors(const std::vector<Candidate>& candidates, const Assignments& wishes,
                         ChosenTopics& chosen) {
  for (const Candidate& candidate : candidates) {
    const auto is_it = [&](const Candidate& used) {
      return used.role == candidate.role && used.topic == candidate.topic;
    };
    if (!candidate.is_sensor() || candidate.rank == 0 || wishes.contains(name_of_role(candidate.role)) ||
        std::ranges::any_of(chosen.used, is_it))
      continue;
    std::string reason;
    for (std::size_t i = 0; i < chosen.used.size() && reason.empty(); ++i)
      reason = why_not_beside(chosen.used[i], candidate);
    if (reason.empty()) {
      chosen.used.push_back(candidate);
      ++chosen.extras;
    } else {
      chosen.passed_over.emplace_back(candidate, std::move(reason));
    }
  }
}

/// Every estimator's output, but not one that serves as the odometry or the truth.
void add_estimates(const std::vector<Candidate>& candidates, ChosenTopics& chosen) {
  for (const Candidate& candidate : candidates) {
    const auto has_taken_it = [&](const Candidate& used) {
      return used.topic == candidate.topic && !is_transforms(*used.topic);
    };
    if (candidate.role == Role::estimate && candidate.rank > 0 &&
        std::ranges::none_of(chosen.used, has_taken_it))
      chosen.used.push_back(candidate);
  }
}

}  // namespace

int rank_of_odometry(const std::string& name) {
  if (is_called_truth(name)) return 0;
  if (mentions(name, "filter ekf ukf fus combined visual vio laser lidar icp rf2o gps slam amcl map"))
    return 45;
  return 60 + (mentions(name, "odom") ? 2 : 0) + (mentions(name, "wheel controller drive") ? 1 : 0);
}

bool is_ground_velocity(Recording& recording, const Topic& topic) {
  if (!topic.type.starts_with("geometry_msgs/Twist") || is_command(topic) || recording.type(topic) == nullptr)
    return false;
  if (mentions(topic.name, "gps gnss fix navsat ublox")) return true;
  const std::string frame = frame_of_topic(recording, topic);
  return std::ranges::any_of(recording.bag().topics, [&](const Topic& fix) {
    if (fix.type != "sensor_msgs/NavSatFix" || recording.type(fix) == nullptr) return false;
    const bool is_its_twin = topic.name == fix.name.substr(0, fix.name.rfind('/') + 1) + "vel";
    return is_its_twin || (!frame.empty() && !mentions(frame, "base_link base_footprint") &&
                           frame == frame_of_topic(recording, fix));
  });
}

bool is_command(const Topic& topic) { return mentions(topic.name, "cmd command teleop joy"); }

std::vector<Candidate> candidates_in(Recording& recording, const Transforms& transforms,
                                     const Robots& robots) {
  std::vector<Candidate> all;
  for (const Topic& topic : recording.bag().topics) {
    if (topic.count > 0 && recording.type(topic) != nullptr)
      add_candidates(recording, topic, transforms, all);
  }
  for (Candidate& candidate : all) {
    candidate.is_foreign = robots.is_foreign(*candidate.topic);
    if (candidate.is_foreign) candidate.rank = 0;
  }
  std::ranges::stable_sort(all, std::greater(),
                           [](const Candidate& c) { return std::pair(c.rank, c.topic->count); });
  return all;
}

Assignments parse_topic_wishes(std::string_view text) {
  Assignments wishes;
  std::string* latest = nullptr;
  for (const std::string_view wish : split(text, ",;\n")) {
    const std::size_t equals = wish.find('=');
    if (equals == std::string_view::npos && latest != nullptr && trim(wish).starts_with('/')) {
      latest->append(" ").append(trim(wish));
      continue;
    }
    const std::string role = lower_case(trim(wish.substr(0, equals)));
    if (equals == std::string_view::npos || std::ranges::count(role_names, role) == 0)
      throw InputError(
          in_quotes(wish) +
          " chooses no topic; expected something like scans=/scan or gps=none, for odometry, gyro, "
          "compass, sightings, scans, gps, truth or estimate");
    latest = &(wishes[role] = trim(wish.substr(equals + 1)));
  }
  return wishes;
}

const Candidate* ChosenTopics::of(Role role) const {
  const auto found = std::ranges::find(used, role, &Candidate::role);
  return found == used.end() ? nullptr : &*found;
}

ChosenTopics choose_topics(const std::vector<Candidate>& candidates, const Assignments& wishes,
                           bool all_streams) {
  ChosenTopics chosen;
  for (const std::string_view role : role_names) {
    const auto wish = wishes.find(role);
    if (wish == wishes.end() || wish->second == "none") continue;
    const std::vector<Candidate> wished = wished_for(candidates, wish->first, wish->second);
    if (wished.size() > 1 && !all_streams && wished[0].is_sensor())
      throw InputError("several topics for the " + wish->first +
                       " need all sensors to be read (import.streams=all)");
    chosen.used.insert(chosen.used.end(), wished.begin(), wished.end());
  }
  const auto has_sensor = [&] { return std::ranges::any_of(chosen.used, &Candidate::is_sensor); };
  const auto is_open = [&](Role role) {
    return !wishes.contains(name_of_role(role)) && chosen.of(role) == nullptr;
  };
  const bool sensors_are_named = has_sensor();
  // The first stream is a detector's messages, else scans, else frames that only look like landmarks.
  for (const Candidate& candidate : candidates) {
    if (is_point_cloud(*candidate.topic) && !all_streams) continue;  // as before clouds were read
    if (candidate.rank > 0 && is_open(candidate.role) && candidate.role != Role::estimate &&
        !(candidate.is_sensor() && has_sensor()))
      chosen.used.push_back(candidate);
  }
  const auto gyro = std::ranges::find_if(
      candidates, [](const Candidate& c) { return c.role == Role::gyro && !c.is_foreign; });
  const Candidate* const odometry = chosen.of(Role::odometry);
  if (gyro != candidates.end() && is_open(Role::gyro) && odometry != nullptr &&
      (all_streams || is_command(*odometry->topic)))
    chosen.used.push_back(*gyro);
  if (is_open(Role::estimate)) add_estimates(candidates, chosen);
  if (all_streams && !sensors_are_named) add_further_sensors(candidates, wishes, chosen);
  return chosen;
}

}  // namespace slamscope::bags
