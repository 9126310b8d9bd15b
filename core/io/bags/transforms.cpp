#include "core/io/bags/transforms.h"

#include <algorithm>

#include "core/io/limits.h"
#include "core/io/text/table_use.h"
#include "core/parameters/text.h"

namespace slamscope::bags {

namespace {

constexpr double mount_play = 0.02;  // [m], and about as many radians
constexpr int deepest_frame = 100;   // ends a cycle of frames

bool is_alike(const Transforms::Link& a, const Transforms::Link& b) {
  return a.parent == b.parent && (a.position - b.position).norm() < mount_play &&
         a.rotation.angularDistance(b.rotation) < mount_play;
}

/// The value of a link that stands still but for single transforms, as from a second publisher. Else null.
const Transforms::Link* prevailing_link(const std::vector<Transforms::Link>& links) {
  const Transforms::Link* leader = nullptr;
  std::size_t lead = 0;
  for (const Transforms::Link& link : links) {  // Boyer and Moore's majority vote
    if (lead == 0) leader = &link;
    is_alike(*leader, link) ? ++lead : --lead;
  }
  for (std::size_t i = 1; i < links.size(); ++i) {
    if (!is_alike(*leader, links[i]) && !is_alike(*leader, links[i - 1])) return nullptr;
  }
  return lead > 1 ? leader : nullptr;
}

}  // namespace

Transform3 optical_axes() {
  Transform3 axes = Transform3::Identity();
  axes.linear() << 0, 0, 1, -1, 0, 0, 0, -1, 0;
  return axes;
}

Transform3 enu_from_ned() {
  Transform3 axes = Transform3::Identity();
  axes.linear() << 0, 1, 0, 1, 0, 0, 0, 0, -1;
  return axes;
}

bool mentions(std::string_view text, std::string_view words) {
  const std::string lower = lower_case(text);
  return std::ranges::any_of(split(words, " "),
                             [&](std::string_view word) { return lower.find(word) != std::string::npos; });
}

Vector3 vector_in(const Value& xyz) { return {xyz["x"].number, xyz["y"].number, xyz["z"].number}; }

std::optional<Transform3> transform_of(const Vector3& position, const Value& quaternion) {
  const Eigen::Quaterniond rotation(quaternion["w"].number, quaternion["x"].number, quaternion["y"].number,
                                    quaternion["z"].number);
  if (!(position.norm() < limits::magnitude) || !(std::abs(rotation.norm() - 1) < 0.5)) return std::nullopt;
  return Eigen::Translation3d(position) * rotation.normalized();
}

Pose flattened(const Transform3& transform) {
  return {transform(0, 3), transform(1, 3), std::atan2(transform(1, 0), transform(0, 0))};
}

Transforms::Transforms(Recording& recording, const Robots& robots) {
  std::map<std::string, Link> statics;  // the latest holds for all time
  for (const Topic& topic : recording.bag().topics) {
    if (robots.is_foreign(topic) || recording.type(topic) == nullptr) continue;
    if (topic.type == "apriltag_msgs/AprilTagDetectionArray")
      detector_frames_.insert(frame_of_topic(recording, topic));
    if (!is_transforms(topic)) continue;
    const bool is_static = mentions(topic.name, "static");
    recording.each(topic, [&](const Value& message, const Timing& timing) {
      for (const Value& item : message["transforms"].items) {
        const auto transform =
            transform_of(vector_in(item["transform"]["translation"]), item["transform"]["rotation"]);
        const std::string parent = frame_named(item["header"]["frame_id"].text);
        const std::string child = frame_named(item["child_frame_id"].text);
        if (!transform || robots.is_foreign_frame(parent) || robots.is_foreign_frame(child)) continue;
        const Link link{{timing.received, stamp_of(item)},
                        &*parents_.insert(parent).first,
                        transform->translation(),
                        Eigen::Quaterniond(transform->linear())};
        if (is_static) {
          statics.insert_or_assign(child, link);
        } else {
          links_[child].push_back(link);
        }
      }
      if (is_static) return;
      first_ = first_ == Nanoseconds() ? timing.received : std::min(first_, timing.received);
      last_ = std::max(last_, timing.received);
    });
  }
  for (const auto& [child, link] : statics) {
    if (links_[child].size() < 2) links_[child] = {link};
  }
  for (auto& [child, links] : links_) {
    std::ranges::stable_sort(links, {}, [](const Link& link) { return link.timing.received; });
    index(child, statics.contains(child) ? &statics.at(child) : nullptr);
  }
  for (const std::string base : {"base_link", "base_footprint"}) {
    const auto is_it = [&](const std::string& frame) { return frame.ends_with("/" + base); };
    if (const auto prefixed = std::ranges::find_if(parents_, is_it); prefixed != parents_.end())
      robot_frame_ = *prefixed;
    if (knows(base)) robot_frame_ = base;
  }
}

void Transforms::index(const std::string& child, const Link* declared_static) {
  const std::vector<Link>& links = links_.at(child);
  History& history = histories_[child];
  const Link* const prevailing = prevailing_link(links);
  for (const Link& link : links) {
    if (prevailing == nullptr || is_alike(*prevailing, link)) history.by_receipt.push_back(&link);
  }
  const std::size_t dissent =
      links.size() - history.by_receipt.size() +
      (declared_static != nullptr && !is_alike(*declared_static, *history.by_receipt[0]) ? 1 : 0);
  if (dissent > 0)
    history.dispute = "The transforms disagree on where " + child +
                      " is: " + std::to_string(history.by_receipt.size()) + " are used, and " +
                      counted(dissent, "other") + " left out. Do two nodes publish it?";
  if (std::ranges::any_of(links, [](const Link& link) { return link.timing.stated == Nanoseconds(); }))
    return;
  history.by_stamp = history.by_receipt;
  std::ranges::stable_sort(history.by_stamp, {}, [](const Link* link) { return link->timing.stated; });
}

std::pair<const std::string*, Transform3> Transforms::at(const History& history, const Timing& when) {
  constexpr std::chrono::seconds slack{10};  // a stamp further outside the transforms' is on another clock
  const bool by_stamp = !history.by_stamp.empty() && when.stated != Nanoseconds() &&
                        when.stated > history.by_stamp.front()->timing.stated - slack &&
                        when.stated < history.by_stamp.back()->timing.stated + slack;
  const std::vector<const Link*>& links = by_stamp ? history.by_stamp : history.by_receipt;
  const auto time_of = [&](const Link* link) {
    return by_stamp ? link->timing.stated : link->timing.received;
  };
  const Nanoseconds time = by_stamp ? when.stated : when.received;
  const auto next = std::ranges::upper_bound(links, time, {}, time_of);
  const Link& before = next == links.begin() ? **next : *next[-1];
  if (next == links.begin() || next == links.end() || (*next)->parent != before.parent)
    return {before.parent, before.transform()};
  const double share = in_seconds(time - time_of(&before)) / in_seconds(time_of(*next) - time_of(&before));
  return {before.parent,
          Eigen::Translation3d(before.position + share * ((*next)->position - before.position)) *
              before.rotation.slerp(share, (*next)->rotation)};
}

std::vector<std::string> Transforms::disputes_above(const std::string& frame) const {
  std::vector<std::string> disputes;
  const std::string* name = &frame;
  for (int depth = 0;
       depth < deepest_frame && histories_.contains(*name) && !mentions(*name, "base_link base_footprint");
       ++depth) {
    const History& history = histories_.at(*name);
    if (!history.dispute.empty()) disputes.push_back(history.dispute);
    name = history.by_receipt[0]->parent;
  }
  return disputes;
}

std::optional<Transform3> Transforms::between(const std::string& from, const std::string& frame,
                                              const Timing& when) const {
  const auto in_root = [&](const std::string* name) {
    Transform3 transform = Transform3::Identity();
    for (int depth = 0; depth < deepest_frame && histories_.contains(*name); ++depth) {
      const auto [parent, link] = at(histories_.at(*name), when);
      transform = link * transform;
      name = parent;
    }
    return std::pair(name, transform);
  };
  const auto [from_root, from_transform] = in_root(&from);
  const auto [frame_root, frame_transform] = in_root(&frame);
  if (*from_root != *frame_root) return std::nullopt;
  return from_transform.inverse() * frame_transform;
}

std::optional<Transform3> Transforms::fixed(const std::string& from, const std::string& frame) const {
  constexpr int samples = 37;
  std::optional<Transform3> first = between(from, frame, {first_});
  for (int i = 1; i <= samples && first; ++i) {
    const std::optional<Transform3> later =
        between(from, frame, {last_ - (last_ - first_) / samples * (samples - i)});
    if (!later || (later->matrix() - first->matrix()).cwiseAbs().maxCoeff() > mount_play) return std::nullopt;
  }
  return first;
}

std::string Transforms::odometry_child() const {
  std::string best;
  int best_rank = 0;
  for (const auto& [child, links] : links_) {
    const bool moves = std::ranges::any_of(
        links, [first = links.front().position](const Link& link) { return link.position != first; });
    const int rank = (mentions(*links.front().parent, "odom") && !mentions(child, "odom") ? 2 : 0) +
                     (mentions(child, "base_link base_footprint") && moves ? 1 : 0);
    if (links.size() < 2 || rank <= best_rank) continue;
    best = child;
    best_rank = rank;
  }
  return best;
}

std::string Transforms::corrected_frame() const {
  const auto child = links_.find(odometry_child());
  if (child == links_.end()) return {};
  const std::string& frame = *child->second.front().parent;
  // One transform alone only says where the robot was switched on.
  return mentions(frame, "odom") && links_.contains(frame) && links_.at(frame).size() > 1 ? frame : "";
}

std::vector<std::string> Transforms::landmark_frames() const {
  std::vector<std::string> frames;
  for (const auto& [child, links] : links_) {
    const bool varies = links.front().position != links.back().position;
    const std::string& parent = *links.front().parent;
    const bool is_named_so = mentions(child, "tag marker landmark fiducial aruco beacon") &&
                             child.find_first_of("0123456789") != std::string::npos;
    const bool is_seen = detector_frames_.contains(parent) && !parents_.contains(child);
    if (varies && (is_named_so || is_seen) && !mentions(parent, "map world")) frames.push_back(child);
  }
  return frames;
}

}  // namespace slamscope::bags
