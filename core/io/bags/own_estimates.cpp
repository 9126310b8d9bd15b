// What the robot's own estimators published: poses on a topic, or a correction of odometry in /tf.
#include <algorithm>

#include "core/io/bags/streams.h"
#include "core/io/ledger.h"
#include "core/io/text/table_use.h"
#include "core/log/own_estimate.h"
#include "core/math/pose.h"

namespace slamscope::bags {
namespace {

/// Of x, y and yaw, out of ROS's six by six.
std::optional<Matrix3> planar_covariance(const Value& message) {
  const std::vector<double>& numbers = message["pose"]["covariance"].numbers;
  if (numbers.size() != 36) return std::nullopt;
  constexpr std::array<int, 3> planar = {0, 1, 5};
  const Matrix3 covariance = Eigen::Map<const Eigen::Matrix<double, 6, 6>>(numbers.data())(planar, planar);
  return covariance.allFinite() && covariance.diagonal().minCoeff() >= 0 ? std::optional(covariance)
                                                                         : std::nullopt;
}

void set_times(OwnEstimate& estimate, const std::vector<Nanoseconds>& times, const Log& log) {
  for (std::size_t i = 0; i < times.size(); ++i)
    estimate.poses[i].time = seconds_since(log.time_origin, Timestamp(times[i]));
  std::ranges::stable_sort(estimate.poses, {}, &EstimatedPose::time);
}

OwnEstimate estimate_on_topic(Reading& reading, const Topic& topic, const Log& log) {
  OwnEstimate estimate{topic.name, {}, true, mentions(frame_of_topic(reading.recording, topic), "odom")};
  std::vector<Timing> timings;
  std::map<std::string, Transform3> base_in;  // it may follow another part of the robot
  reading.recording.each(topic, [&](const Value& message, const Timing& timing) {
    const std::string child = frame_named(message["child_frame_id"].text);
    if (!base_in.contains(child))
      base_in[child] = reading.transforms.fixed(child, reading.base).value_or(Transform3::Identity());
    const std::optional<Transform3> transform = transform_in(message);
    if (!transform || !transform->matrix().allFinite()) return;
    estimate.poses.push_back({0, flattened(*transform * base_in[child]), planar_covariance(message)});
    timings.push_back(timing);
  });
  if (timings.size() < topic.count)
    reading.ledger.ignored(reading.notices.emplace_back(
        topic.name + ": " + counted(topic.count - timings.size(), "message") + " with no pose left out."));
  if (!timings.empty()) set_times(estimate, reading.clocks.times(topic.name, timings), log);
  return estimate;
}

/// Each of odometry's poses, moved by the correction that was last received. The correction's own stamp
/// cannot serve, as AMCL dates it into the future.
OwnEstimate estimate_in_transforms(Reading& reading, const Topic& topic, const Log& log) {
  const Transforms& transforms = reading.transforms;
  const std::string child = transforms.odometry_child();
  const std::string odometry = transforms.corrected_frame();
  const std::vector<Transforms::Link>& corrections = transforms.links().at(odometry);
  const Transform3 base = transforms.fixed(child, reading.base).value_or(Transform3::Identity());
  OwnEstimate estimate{*corrections.front().parent + " → " + odometry, {}};
  std::vector<Timing> timings;
  auto next = corrections.begin();
  for (const Transforms::Link& link : transforms.links().at(child)) {
    while (next != corrections.end() && next->timing.received <= link.timing.received) ++next;
    if (*link.parent != odometry || next == corrections.begin()) continue;
    estimate.poses.push_back({0, flattened(next[-1].transform() * link.transform() * base)});
    timings.push_back(link.timing);
  }
  if (!timings.empty()) set_times(estimate, reading.clocks.times(topic.name + " (estimate)", timings), log);
  return estimate;
}

}  // namespace

void read_own_estimate(Reading& reading, const Topic& topic, Log& log) {
  OwnEstimate estimate = is_transforms(topic) ? estimate_in_transforms(reading, topic, log)
                                              : estimate_on_topic(reading, topic, log);
  if (!estimate.poses.empty())
    log.own_estimates.push_back(std::make_shared<OwnEstimate>(std::move(estimate)));
}

}  // namespace slamscope::bags
