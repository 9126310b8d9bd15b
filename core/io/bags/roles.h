#pragma once

#include <array>

#include "core/io/bags/transforms.h"
#include "core/log/log.h"

namespace slamscope::bags {

/// What a topic can be to the filter.
enum class Role { odometry, gyro, compass, sightings, scans, gps, truth, estimate };
inline constexpr std::array<std::string_view, 8> role_names = {"odometry", "gyro", "compass", "sightings",
                                                               "scans",    "gps",  "truth",   "estimate"};
[[nodiscard]] inline std::string name_of_role(Role role) {
  return std::string(role_names[static_cast<std::size_t>(role)]);
}

[[nodiscard]] inline bool takes_several(Role role) {
  return role == Role::sightings || role == Role::scans || role == Role::estimate;
}

struct Candidate {
  Role role = Role::odometry;
  std::string name;  ///< the topic's, or with ":twist" for the speeds in an Odometry
  const Topic* topic = nullptr;
  int rank = 0;             ///< the highest is chosen; one of 0 only if the user asks
  std::string frame = {};   ///< of a sensor of sightings or scans
  bool is_placed = false;   ///< the transforms join that frame to the robot's
  bool is_foreign = false;  ///< it is another robot's

  [[nodiscard]] bool is_sensor() const { return role == Role::sightings || role == Role::scans; }
};

/// The wheels' own odometry ranks highest, as another filter's output has used the sensors already. 0 for the
/// truth.
[[nodiscard]] int rank_of_odometry(const std::string& name);

[[nodiscard]] inline bool is_point_cloud(const Topic& topic) {
  return topic.type == "sensor_msgs/PointCloud2";
}

/// A satellite receiver's velocity, which is east and north, and so no odometry.
[[nodiscard]] bool is_ground_velocity(Recording& recording, const Topic& topic);

/// Speeds that were asked for, not measured.
[[nodiscard]] bool is_command(const Topic& topic);

/// The best first. Topics with no messages, or no definition, are none.
[[nodiscard]] std::vector<Candidate> candidates_in(Recording& recording, const Transforms& transforms,
                                                   const Robots& robots);

/// "odometry=/odom, scans=/front /rear, gps=none", by role. Throws an InputError.
[[nodiscard]] Assignments parse_topic_wishes(std::string_view text);

struct ChosenTopics {
  /// One for each role that has any. Of sightings and scans, one for each stream, in the order of the
  /// streams; and every estimate.
  std::vector<Candidate> used;
  /// How many of those, from the end, are further sensors that nobody asked for.
  std::size_t extras = 0;
  /// The sensors that would be used as well, each with a clause that says why it is not.
  std::vector<std::pair<Candidate, std::string>> passed_over;

  /// The first; null if there is none.
  [[nodiscard]] const Candidate* of(Role role) const;
};

/// `all_streams` is for `import.streams=all`. Throws an InputError for a wish that the bag cannot meet.
[[nodiscard]] ChosenTopics choose_topics(const std::vector<Candidate>& candidates, const Assignments& wishes,
                                         bool all_streams);

}  // namespace slamscope::bags
