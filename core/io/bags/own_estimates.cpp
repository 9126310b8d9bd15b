// What the robot's own estimators published: poses on a topic, or a correction of odometry in /tf.
#include <algorithm>

#include "core/io/bags/streams.h"
#include "core/io/ledger.h"
#include "core/io/limits.h"
#include "core/io/text/table_use.h"
#include "core/log/own_estimate.h"
#include "core/math/pose.h"
#include "core/parameters/text.h"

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

const Value& innermost_pose(const Value& message) {
  const Value* pose = &message;
  while ((*pose)["pose"]) pose = &(*pose)["pose"];
  return *pose;
}

/// A common slip: the yaw is written into z, and the rest stays (0, 0, ·, 1), which is no unit quaternion.
bool has_yaw_in_z(Recording& recording, const Topic& topic) {
  constexpr double beyond_rounding = 0.2;
  bool rest_stays = true;
  bool turns = false;
  recording.each(topic, [&](const Value& message, const Timing& /*timing*/) {
    const Value& q = innermost_pose(message)["orientation"];
    rest_stays = rest_stays && q["x"].number == 0 && q["y"].number == 0 && q["w"].number == 1;
    turns = turns || std::abs(q["z"].number) > beyond_rounding;
  });
  return rest_stays && turns;
}

Transform3 with_yaw_in_z(const Value& message) {
  const Value& pose = innermost_pose(message);
  return Eigen::Translation3d(vector_in(pose["position"])) *
         Eigen::AngleAxisd(pose["orientation"]["z"].number, Vector3::UnitZ());
}

OwnEstimate estimate_on_topic(Reading& reading, const Topic& topic, const Log& log) {
  OwnEstimate estimate{topic.name, {}, true, mentions(frame_of_topic(reading.recording, topic), "odom")};
  std::vector<Timing> timings;
  std::map<std::string, Transform3> base_in;  // it may follow another part of the robot
  const bool yaw_in_z = has_yaw_in_z(reading.recording, topic);
  if (yaw_in_z)
    reading.ledger.assumed(reading.notices.emplace_back(
        topic.name +
        ": its orientation is not a valid quaternion, as w stays 1, so z is read as the "
        "yaw. Publish z = sin(yaw / 2) and w = cos(yaw / 2)."));
  reading.recording.each(topic, [&](const Value& message, const Timing& timing) {
    const std::string child = frame_named(message["child_frame_id"].text);
    if (!base_in.contains(child))
      base_in[child] = reading.transforms.fixed(child, reading.base).value_or(Transform3::Identity());
    const std::optional<Transform3> transform = yaw_in_z ? with_yaw_in_z(message) : transform_in(message);
    if (!transform || !(transform->matrix().norm() < limits::magnitude)) return;
    estimate.poses.push_back({0, flattened(*transform * base_in[child]), planar_covariance(message)});
    timings.push_back(timing);
  });
  if (timings.size() < topic.count)
    reading.ledger.ignored(reading.notices.emplace_back(
        topic.name + ": " + counted(topic.count - timings.size(), "message") + " with no pose left out."));
  if (!timings.empty()) set_times(estimate, reading.clocks.times(topic.name, timings), log);
  return estimate;
}

using Links = std::vector<Transforms::Link>;

double lead_of(const Transforms::Link& link) { return in_seconds(link.timing.stated - link.timing.received); }

/// Two nodes that publish one transform at once can be told apart if their clocks differ. The one that is
/// nearest to odometry's clock is taken.
Links of_one_publisher(const Links& all, const Links& odometry, const std::string& name, Reading& reading) {
  constexpr double same_clock = 5;  // more than any latency, or AMCL's dating ahead [s]
  constexpr std::size_t most_clocks = 8;
  std::vector<Links> by_clock;
  for (const Transforms::Link& link : all) {
    auto found = std::ranges::find_if(by_clock, [&](const Links& links) {
      return std::abs(lead_of(links.back()) - lead_of(link)) < same_clock;
    });
    if (found == by_clock.end()) found = by_clock.emplace(found);
    found->push_back(link);
    if (by_clock.size() > most_clocks) return all;
  }
  const auto span_of = [](const Links& links) {
    return links.back().timing.received - links.front().timing.received;
  };
  std::erase_if(by_clock, [&](const Links& links) { return 2 * span_of(links) <= span_of(all); });
  if (by_clock.size() < 2) return all;
  reading.ledger.ignored(reading.notices.emplace_back(
      name + " is published on " + std::to_string(by_clock.size()) +
      " clocks at once, so several nodes publish it. Only the one nearest to the odometry's clock is read."));
  return std::ranges::min(by_clock, {}, [&](const Links& links) {
    return std::abs(lead_of(links.back()) - lead_of(odometry.back()));
  });
}

/// tf chains two transforms only at a time that both are stamped for.
std::optional<double> stamps_apart(const Links& corrections, const Links& odometry) {
  const auto stamp = [](const Transforms::Link& link) { return link.timing.stated; };
  const auto [first, last] = std::ranges::minmax(corrections, {}, stamp);
  const auto [first_step, last_step] = std::ranges::minmax(odometry, {}, stamp);
  const bool were_received_together = corrections.front().timing.received < odometry.back().timing.received &&
                                      corrections.back().timing.received > odometry.front().timing.received;
  // A static transform has no time, and holds for all.
  if (!were_received_together || stamp(first) == stamp(last) ||
      (stamp(first) <= stamp(last_step) && stamp(last) >= stamp(first_step)))
    return std::nullopt;
  return lead_of(last) - lead_of(last_step);
}

/// Each of odometry's poses, moved by the correction that was last received. The correction's own stamp
/// cannot serve, as AMCL dates it into the future.
OwnEstimate estimate_in_transforms(Reading& reading, const Topic& topic, const Log& log) {
  const Transforms& transforms = reading.transforms;
  const std::string child = transforms.odometry_child();
  const std::string odometry = transforms.corrected_frame();
  const Links& steps = transforms.links().at(child);
  const Transform3 base = transforms.fixed(child, reading.base).value_or(Transform3::Identity());
  OwnEstimate estimate{*transforms.links().at(odometry).front().parent + " → " + odometry, {}};
  const Links corrections = of_one_publisher(transforms.links().at(odometry), steps, estimate.name, reading);
  estimate.stamps_apart = stamps_apart(corrections, steps);
  std::vector<Timing> timings;
  auto next = corrections.begin();
  for (const Transforms::Link& link : steps) {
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
