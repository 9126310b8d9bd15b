// The robot's own names and values, which a fix is written in.
#include "core/log/robot_frames.h"

#include "core/io/bags/streams.h"

namespace slamscope::bags {
namespace {

/// Of the square matrix that a topic's first message holds at `field_of`; empty if it has none.
std::vector<double> first_variances(Recording& recording, const Topic& topic, std::size_t size,
                                    const Value& (*field_of)(const Value&)) {
  const Type* const type = topic.messages.empty() ? nullptr : recording.type(topic);
  const std::optional<Value> first =
      type == nullptr ? std::nullopt : decode(*type, topic.messages[0].bytes, topic.encoding == "cdr");
  std::vector<double> variances;
  for (std::size_t i = 0; first && field_of(*first).numbers.size() == size * size && i < size; ++i)
    variances.push_back(field_of(*first).numbers[i * (size + 1)]);
  return variances;
}

}  // namespace

SensorJoint joint_of(const Reading& reading, const std::string& frame, const Topic& topic) {
  const Transforms& transforms = reading.transforms;
  SensorJoint joint{topic.name, reading.base, frame};
  if (mentions(frame, "optical")) joint.origin = optical_axes();
  if (!transforms.fixed(reading.base, frame) || !transforms.links().contains(frame) || frame == reading.base)
    return joint;
  const auto parent_of = [&](const std::string& child) -> const std::string& {
    return *transforms.links().at(child).back().parent;
  };
  // A camera's driver publishes the frames inside it, so the joint to change is the one above those.
  constexpr int most_inner_frames = 3;
  for (int i = 0;
       i < most_inner_frames && mentions(joint.child, "optical color_frame rgb_frame depth_frame") &&
       !mentions(parent_of(joint.child), "base_link base_footprint") &&
       transforms.links().contains(parent_of(joint.child));
       ++i)
    joint.child = parent_of(joint.child);
  const std::optional<Transform3> parent = transforms.fixed(reading.base, parent_of(joint.child));
  const std::optional<Transform3> origin = transforms.fixed(parent_of(joint.child), joint.child);
  if (!parent || !origin) return {topic.name, reading.base, frame};
  return {topic.name, parent_of(joint.child), joint.child, true, *parent, *origin};
}

std::shared_ptr<const RobotFrames> robot_frames_of(const Reading& reading, const ChosenTopics& chosen) {
  auto frames = std::make_shared<RobotFrames>(RobotFrames{reading.base});
  for (const Candidate& used : chosen.used) {
    const Topic& topic = *used.topic;
    frames->is_ros1 = topic.encoding == "ros1";
    if (used.role == Role::odometry) {
      frames->odometry_topic = topic.name;
      frames->twist_variances =
          first_variances(reading.recording, topic, 6,
                          [](const Value& m) -> const Value& { return m["twist"]["covariance"]; });
    } else if (used.role == Role::gyro) {
      frames->imu_topic = topic.name;
      frames->gyro_variances =
          first_variances(reading.recording, topic, 3,
                          [](const Value& m) -> const Value& { return m["angular_velocity_covariance"]; });
    }
  }
  for (const auto& [topic, joint] : reading.joints) {
    if (topic->type == "sensor_msgs/NavSatFix") frames->antenna = joint;
    for (const int stream : reading.reader.streams_of(topic->name)) {
      frames->streams.resize(std::max<std::size_t>(frames->streams.size(), stream + 1));
      frames->streams[stream] = joint;
    }
  }
  return frames;
}

}  // namespace slamscope::bags
