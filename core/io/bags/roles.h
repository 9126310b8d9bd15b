#pragma once

#include <array>

#include "core/io/bags/transforms.h"
#include "core/log/log.h"

namespace slamscope::bags {

/// What a topic can be to the filter.
enum class Role { odometry, gyro, compass, sightings, scans, gps, truth };
inline constexpr std::array<std::string_view, 7> role_names = {"odometry", "gyro", "compass", "sightings",
                                                               "scans",    "gps",  "truth"};
[[nodiscard]] inline std::string name_of_role(Role role) {
  return std::string(role_names[static_cast<std::size_t>(role)]);
}

struct Candidate {
  Role role = Role::odometry;
  std::string name;  ///< the topic's, or with ":twist" for the speeds in an Odometry
  const Topic* topic = nullptr;
  int rank = 0;  ///< the highest is chosen; one of 0 only if the user asks
};

/// Speeds that were asked for, not measured.
[[nodiscard]] bool is_command(const Topic& topic);

/// The best first. Topics with no messages, or no definition, are none.
[[nodiscard]] std::vector<Candidate> candidates_in(Recording& recording, const Transforms& transforms);

/// "odometry=/odom, scans=none", by role. Throws an InputError.
[[nodiscard]] Assignments parse_topic_wishes(std::string_view text);

/// A topic for each role that has one. Throws an InputError for a wish that the bag cannot meet.
[[nodiscard]] std::map<Role, Candidate> choose_topics(const std::vector<Candidate>& candidates,
                                                      const Assignments& wishes);

}  // namespace slamscope::bags
