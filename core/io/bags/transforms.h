#pragma once

#include <Eigen/Geometry>

#include "core/io/bags/recording.h"
#include "core/math/types.h"

namespace slamscope::bags {

using Transform3 = Eigen::Isometry3d;

[[nodiscard]] Vector3 vector_in(const Value& xyz);
/// Empty unless all is finite and the quaternion has a length.
[[nodiscard]] std::optional<Transform3> transform_of(const Vector3& position, const Value& quaternion);
/// Seen from above, with the heading of its x axis.
[[nodiscard]] Pose flattened(const Transform3& transform);

/// The tree of frames that /tf and /tf_static describe.
class Transforms {
 public:
  /// A frame in its parent, at one time.
  struct Link {
    Timing timing;
    const std::string* parent = nullptr;
    Vector3 position;
    Eigen::Quaternion<double, Eigen::DontAlign> rotation;

    [[nodiscard]] Transform3 transform() const { return Eigen::Translation3d(position) * rotation; }
  };

  explicit Transforms(Recording& recording);
  Transforms(const Transforms&) = delete;
  Transforms& operator=(const Transforms&) = delete;

  /// By the child's name, in the order received.
  [[nodiscard]] const std::map<std::string, std::vector<Link>>& links() const { return links_; }
  [[nodiscard]] bool knows(const std::string& frame) const {
    return links_.contains(frame) || parents_.contains(frame);
  }

  /// `frame` as seen from `from`, at a receive time. Empty if nothing joins them.
  [[nodiscard]] std::optional<Transform3> between(const std::string& from, const std::string& frame,
                                                  Nanoseconds received) const;
  /// The same, if it does not change during the recording.
  [[nodiscard]] std::optional<Transform3> fixed(const std::string& from, const std::string& frame) const;

  /// The robot's frame that odometry moves; empty if there is none.
  [[nodiscard]] std::string odometry_child() const;
  /// Frames that are named and published as detectors do it, such as tag36h11:4 or aruco_marker_2.
  [[nodiscard]] std::vector<std::string> landmark_frames() const;

 private:
  std::map<std::string, std::vector<Link>> links_;
  std::set<std::string> parents_;
  Nanoseconds first_{};
  Nanoseconds last_{};
};

/// Whether the text, in lower case, holds any of these words.
[[nodiscard]] bool mentions(std::string_view text, std::string_view words);

}  // namespace slamscope::bags
