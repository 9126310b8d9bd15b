#include "core/io/bags/transforms.h"

#include <algorithm>

#include "core/io/limits.h"
#include "core/parameters/text.h"

namespace slamscope::bags {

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

Transforms::Transforms(Recording& recording) {
  for (const Topic& topic : recording.bag().topics) {
    if (!is_transforms(topic) || recording.type(topic) == nullptr) continue;
    const bool is_static = mentions(topic.name, "static");
    recording.each(topic, [&](const Value& message, const Timing& timing) {
      for (const Value& item : message["transforms"].items) {
        const auto transform =
            transform_of(vector_in(item["transform"]["translation"]), item["transform"]["rotation"]);
        if (!transform) continue;
        const std::string& parent = *parents_.insert(frame_named(item["header"]["frame_id"].text)).first;
        std::vector<Link>& links = links_[frame_named(item["child_frame_id"].text)];
        if (is_static) links.clear();  // the latest holds for all time
        links.push_back({{timing.received, stamp_of(item)},
                         &parent,
                         transform->translation(),
                         Eigen::Quaterniond(transform->linear())});
      }
      first_ = first_ == Nanoseconds() ? timing.received : std::min(first_, timing.received);
      last_ = std::max(last_, timing.received);
    });
  }
  for (auto& entry : links_)
    std::ranges::stable_sort(entry.second, {}, [](const Link& link) { return link.timing.received; });
}

std::optional<Transform3> Transforms::between(const std::string& from, const std::string& frame,
                                              Nanoseconds received) const {
  const auto in_root = [&](const std::string* name) {
    constexpr int deepest = 100;  // ends a cycle of frames
    Transform3 transform = Transform3::Identity();
    for (int depth = 0; depth < deepest && links_.contains(*name); ++depth) {
      const std::vector<Link>& links = links_.at(*name);
      const auto after =
          std::ranges::upper_bound(links, received, {}, [](const Link& l) { return l.timing.received; });
      const Link& latest = after == links.begin() ? *after : after[-1];
      transform = latest.transform() * transform;
      name = latest.parent;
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
  constexpr double play = 0.02;  // [m], and about as many radians
  std::optional<Transform3> first = between(from, frame, first_);
  for (int i = 1; i <= samples && first; ++i) {
    const std::optional<Transform3> later =
        between(from, frame, last_ - (last_ - first_) / samples * (samples - i));
    if (!later || (later->matrix() - first->matrix()).cwiseAbs().maxCoeff() > play) return std::nullopt;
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

std::vector<std::string> Transforms::landmark_frames() const {
  std::vector<std::string> frames;
  for (const auto& [child, links] : links_) {
    const bool varies = links.front().position != links.back().position;
    if (varies && mentions(child, "tag marker landmark fiducial aruco beacon") &&
        child.find_first_of("0123456789") != std::string::npos &&
        !mentions(*links.front().parent, "map world"))
      frames.push_back(child);
  }
  return frames;
}

}  // namespace slamscope::bags
