#include "core/io/bags/robots.h"

#include <algorithm>

#include "core/io/bags/roles.h"
#include "core/parameters/text.h"

namespace slamscope::bags {
namespace {

/// The longest of these namespaces that the name is in; empty if there is none.
std::string namespace_among(const std::string& name, const std::vector<std::string>& spaces) {
  std::string longest;
  for (const std::string& space : spaces) {
    if (space.size() > longest.size() && frame_named(name).starts_with(space)) longest = space;
  }
  return longest;
}

/// "a/" and "a/b/" for /a/b/c.
std::vector<std::string> namespaces_of(const Topic& topic) {
  const std::string name = frame_named(topic.name);
  std::vector<std::string> spaces;
  for (std::size_t at = name.find('/'); at != std::string::npos; at = name.find('/', at + 1))
    spaces.push_back(name.substr(0, at + 1));
  return spaces;
}

std::string without_digits(std::string name) {
  std::erase_if(name, [](char letter) { return letter >= '0' && letter <= '9'; });
  return name;
}

std::string child_frame_of(Recording& recording, const Topic& topic) {
  const Type* const type = topic.messages.empty() ? nullptr : recording.type(topic);
  const auto first =
      type == nullptr ? std::nullopt : decode(*type, topic.messages[0].bytes, topic.encoding == "cdr");
  return first ? frame_named((*first)["child_frame_id"].text) : "";
}

/// A namespace is a robot's, and not just a sensor's, if it has odometry and also its own tf topic, its own
/// base frame, or a twin: /r1 and /r2, or two that each have a scan.
std::vector<std::string> robot_namespaces(Recording& recording, const std::vector<const Topic*>& odometries) {
  std::set<std::string> driven;
  std::set<std::string> robots;
  for (const Topic* const odometry : odometries) {
    const std::string child = child_frame_of(recording, *odometry);
    for (const std::string& space : namespaces_of(*odometry)) {
      driven.insert(space);
      if (child == space + "base_link" || child == space + "base_footprint") robots.insert(space);
    }
  }
  std::set<std::string> framed;
  std::set<std::string> scanning;
  std::map<std::string, std::set<std::string>> twins;
  for (const Topic& topic : recording.bag().topics) {
    const std::vector<std::string> spaces = namespaces_of(topic);
    if (spaces.empty() || topic.count == 0) continue;
    twins[without_digits(spaces[0])].insert(spaces[0]);
    if (is_transforms(topic)) framed.insert(spaces.back());
    if (topic.type == "sensor_msgs/LaserScan" && driven.contains(spaces[0])) scanning.insert(spaces[0]);
  }
  for (const std::string& space : framed) {
    if (driven.contains(space) || framed.size() > 1) robots.insert(space);
  }
  if (scanning.size() > 1) robots.merge(scanning);
  for (const auto& [name, spaces] : twins) {
    const bool any_drives =
        std::ranges::any_of(spaces, [&](const std::string& space) { return driven.contains(space); });
    if (spaces.size() > 1 && any_drives && !mentions(name, "cam lidar wheel odom ekf t265 zed"))
      robots.insert(spaces.begin(), spaces.end());
  }
  return {robots.begin(), robots.end()};
}

}  // namespace

bool Robots::is_foreign_frame(const std::string& frame) const {
  return namespace_among(frame, others).size() > (frame.starts_with(own) ? own.size() : 0);
}

bool Robots::is_foreign(const Topic& topic) const {
  const std::string name = frame_named(topic.name);
  if (is_foreign_frame(name)) return true;
  // What is in no namespace is shared, unless a robot lives there too.
  return !name.starts_with(own) && std::ranges::count(others, "") > 0 &&
         (owns_transforms || !is_transforms(topic));
}

Robots robots_in(Recording& recording, const Assignments& topic_wishes) {
  std::vector<const Topic*> odometries;
  for (const Topic& topic : recording.bag().topics) {
    if (topic.type == "nav_msgs/Odometry" && topic.count > 0 && rank_of_odometry(topic.name) > 0)
      odometries.push_back(&topic);
  }
  std::ranges::stable_sort(odometries, std::greater(), [](const Topic* topic) {
    return std::pair(rank_of_odometry(topic->name), topic->count);
  });
  std::vector<std::string> spaces = robot_namespaces(recording, odometries);
  if (spaces.empty()) return {};

  Robots robots{odometries.empty() ? spaces[0] : namespace_among(odometries[0]->name, spaces), {}};
  for (const auto& [role, topics] : topic_wishes) {
    if (role == name_of_role(Role::estimate)) continue;  // an estimator may have any namespace
    const std::string space = namespace_among(topics, spaces);
    const bool is_odometry = role == name_of_role(Role::odometry) && topics != "none";
    if (!space.empty() || is_odometry) robots.own = space;
    if (is_odometry) break;
  }
  if (std::ranges::any_of(odometries, [&](const Topic* topic) { return frame_named(topic->name) == "odom"; }))
    spaces.emplace_back();
  std::erase(spaces, robots.own);
  robots.others = std::move(spaces);
  robots.owns_transforms = std::ranges::any_of(recording.bag().topics, [&](const Topic& topic) {
    return is_transforms(topic) && frame_named(topic.name).starts_with(robots.own);
  });
  return robots;
}

}  // namespace slamscope::bags
