// Satellite fixes, and true poses.
#include <algorithm>

#include "core/io/bags/streams.h"
#include "core/io/ledger.h"
#include "core/math/statistics.h"
#include "core/parameters/keys.h"
#include "core/parameters/text.h"

namespace slamscope::bags {

void read_fixes(Reading& reading, const Topic& topic) {
  constexpr double largest_fix_sigma = 1e6;  // that gps.sigma takes [m]
  std::string frame;
  // A value is the latitude, the longitude and the stated sigma, or 0.
  Series fixes = reading.series(topic, "no fix", [&](const Value& message) -> std::optional<Vector3> {
    if (message["status"]["status"].number < 0) return std::nullopt;
    frame = frame_named(message["header"]["frame_id"].text);
    const std::vector<double>& covariance = message["position_covariance"].numbers;
    const bool is_stated = message["position_covariance_type"].number > 0 && covariance.size() == 9 &&
                           covariance[0] + covariance[4] > 0;
    return Vector3(
        message["latitude"].number, message["longitude"].number,
        is_stated ? std::min(std::sqrt((covariance[0] + covariance[4]) / 2), largest_fix_sigma) : 0);
  });
  if (fixes.times.empty()) return;

  // A receiver's error is correlated over seconds, so the fixes of that time tell no more than one.
  constexpr double correlation_time = 2;  // [s]
  const double seconds = std::max(correlation_time, in_seconds(fixes.times.back() - fixes.times.front()));
  const double widening =
      std::sqrt(std::max(1.0, correlation_time * static_cast<double>(fixes.times.size()) / seconds));
  std::vector<double> stated;
  for (Vector3& fix : fixes.values) {
    if (fix.z() > 0) stated.push_back(fix.z());
    fix.z() *= widening;
  }
  const bool has_own_sigmas = reading.reader.reads_all_streams() && !stated.empty();
  const Unit* const degree = find_unit("deg", Dimension::angle);
  std::vector<Heading> meanings = {{Column::latitude, degree}, {Column::longitude, degree}};
  if (has_own_sigmas) meanings.push_back(in_si(Column::gps_sigma));
  reading.hand_over(topic, fixes, meanings);

  SensorJoint& joint = reading.joints[&topic] = joint_of(reading, frame, topic);
  if (const std::optional<Transform3> antenna = reading.transforms.fixed(reading.base, frame)) {
    joint.mount.head<2>() = antenna->translation().head<2>();
    reading.suggest(key::gps::offset, antenna->translation().x());
    reading.suggest(key::gps::offset_left, antenna->translation().y());
  } else {
    reading.ledger.assumed("No transform places the antenna of " + topic.name +
                           ", so it is taken to be at the robot's centre.");
  }
  const std::optional<double> usual = upper_median(stated);
  if (!usual) return;
  reading.reader.suggest(key::gps::sigma, format_number(std::min(*usual * widening, largest_fix_sigma), 3));
  reading.ledger.assumed("The fixes of " + topic.name + " state a sigma of " + format_number(*usual, 3) +
                         " m. " + "It is multiplied by " + format_number(widening, 3) +
                         ", as fixes within two seconds share their error" +
                         (has_own_sigmas ? "." : " (gps.sigma)."));
}

void read_true_poses(Reading& reading, const Topic& topic) {
  std::map<std::string, Transform3> base_in;  // a true pose may be that of another part of the robot
  const Series poses = reading.series(topic, "no pose", [&](const Value& message) {
    const std::string child = frame_named(message["child_frame_id"].text);
    if (!base_in.contains(child))
      base_in[child] = reading.transforms.fixed(child, reading.base).value_or(Transform3::Identity());
    const std::optional<Transform3> transform = transform_in(message);
    return transform ? std::optional(flattened(*transform * base_in[child])) : std::nullopt;
  });
  reading.hand_over(topic, poses, {in_si(Column::true_x), in_si(Column::true_y), in_si(Column::true_theta)});
}

}  // namespace slamscope::bags
