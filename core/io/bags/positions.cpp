// Satellite fixes, and true poses.
#include <algorithm>

#include "core/io/bags/streams.h"
#include "core/io/ledger.h"

namespace slamscope::bags {

void read_fixes(Reading& reading, const Topic& topic) {
  std::string frame;
  std::vector<double> variances;
  const Series fixes = reading.series(topic, "no fix", [&](const Value& message) -> std::optional<Vector3> {
    if (message["status"]["status"].number < 0) return std::nullopt;
    frame = frame_named(message["header"]["frame_id"].text);
    const std::vector<double>& covariance = message["position_covariance"].numbers;
    if (message["position_covariance_type"].number > 0 && covariance.size() == 9 &&
        covariance[0] + covariance[4] > 0)
      variances.push_back((covariance[0] + covariance[4]) / 2);
    return Vector3(message["latitude"].number, message["longitude"].number, 0);
  });
  if (fixes.times.empty()) return;
  reading.hand_over(topic, fixes, {"latitude [deg]", "longitude [deg]"});
  if (const std::optional<Placing> antenna = reading.mount_of(frame, topic)) {
    reading.suggest("gps.offset", antenna->translation().x());
    reading.suggest("gps.offset_left", antenna->translation().y());
  }
  if (variances.empty()) return;
  std::nth_element(variances.begin(), variances.begin() + std::ssize(variances) / 2, variances.end());
  reading.suggest("gps.sigma", std::sqrt(variances[variances.size() / 2]));
  Ledger::assumed("gps.sigma is the median of what the fixes of " + topic.name + " state.");
}

void read_true_poses(Reading& reading, const Topic& topic) {
  std::map<std::string, Placing> base_in;  // a true pose may be that of another part of the robot
  const Series poses = reading.series(topic, "no pose", [&](const Value& message) {
    const std::string child = frame_named(message["child_frame_id"].text);
    if (!base_in.contains(child))
      base_in[child] = reading.transforms.fixed(child, reading.base).value_or(Placing::Identity());
    const std::optional<Placing> placing = placing_in(message);
    return placing ? std::optional(flattened(*placing * base_in[child])) : std::nullopt;
  });
  reading.hand_over(topic, poses, {"true_x [m]", "true_y [m]", "true_theta [rad]"});
}

}  // namespace slamscope::bags
