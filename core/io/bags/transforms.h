#pragma once

#include <Eigen/Geometry>

#include "core/io/bags/robots.h"
#include "core/math/types.h"

namespace slamscope::bags {

using Transform3 = Eigen::Isometry3d;

[[nodiscard]] Vector3 vector_in(const Value& xyz);
/// Empty unless all is finite and the quaternion has a length.
[[nodiscard]] std::optional<Transform3> transform_of(const Vector3& position, const Value& quaternion);
/// Seen from above, with the heading of its x axis.
[[nodiscard]] Pose flattened(const Transform3& transform);

/// z ahead, x to the right and y down (REP 103), in axes of x ahead and z up.
[[nodiscard]] Transform3 optical_axes();
/// East, north and up from north, east and down.
[[nodiscard]] Transform3 enu_from_ned();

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

  /// Of the own robot.
  Transforms(Recording& recording, const Robots& robots);
  Transforms(const Transforms&) = delete;
  Transforms& operator=(const Transforms&) = delete;

  /// By the child's name, in the order received.
  [[nodiscard]] const std::map<std::string, std::vector<Link>>& links() const { return links_; }
  [[nodiscard]] bool knows(const std::string& frame) const {
    return links_.contains(frame) || parents_.contains(frame);
  }

  /// `frame` as seen from `from`, interpolated at a message's stamp, or else its receive time. Empty if
  /// nothing joins them.
  [[nodiscard]] std::optional<Transform3> between(const std::string& from, const std::string& frame,
                                                  const Timing& when) const;
  /// The same, if it does not change during the recording.
  [[nodiscard]] std::optional<Transform3> fixed(const std::string& from, const std::string& frame) const;

  /// base_footprint, or else base_link, with the prefix that it has here.
  [[nodiscard]] const std::string& robot_frame() const { return robot_frame_; }
  /// A sentence for each link above this frame that two publishers disagree on.
  [[nodiscard]] std::vector<std::string> disputes_above(const std::string& frame) const;
  /// The robot's frame that odometry moves; empty if there is none.
  [[nodiscard]] std::string odometry_child() const;
  /// Odometry's own frame, if something places that in a map; else empty.
  [[nodiscard]] std::string corrected_frame() const;
  /// Frames that are published as detectors do it: named like tag36h11:4, or moving in the frame of a camera.
  [[nodiscard]] std::vector<std::string> landmark_frames() const;

 private:
  /// What is looked up for one child.
  struct History {
    std::vector<const Link*> by_receipt;
    std::vector<const Link*> by_stamp;  ///< empty unless all have stamps
    std::string dispute;
  };

  void index(const std::string& child, const Link* declared_static);
  [[nodiscard]] static std::pair<const std::string*, Transform3> at(const History& history,
                                                                    const Timing& when);

  std::map<std::string, History> histories_;
  std::set<std::string> detector_frames_;  ///< of detectors whose messages hold no poses
  std::string robot_frame_ = "base_link";
  std::map<std::string, std::vector<Link>> links_;
  std::set<std::string> parents_;
  Nanoseconds first_{};
  Nanoseconds last_{};
};

/// Whether the text, in lower case, holds any of these words.
[[nodiscard]] bool mentions(std::string_view text, std::string_view words);

}  // namespace slamscope::bags
