// Satellite fixes, and true poses.
#include <algorithm>

#include "core/io/bags/streams.h"
#include "core/io/ledger.h"
#include "core/parameters/keys.h"
#include "core/parameters/text.h"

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
  if (const std::optional<Placing> antenna = reading.transforms.fixed(reading.base, frame)) {
    reading.suggest(key::gps::offset, antenna->translation().x());
    reading.suggest(key::gps::offset_left, antenna->translation().y());
  } else {
    Ledger::assumed("No transform places the antenna of " + topic.name +
                    ", so it is taken to be at the robot's centre.");
  }
  if (variances.empty()) return;
  std::nth_element(variances.begin(), variances.begin() + std::ssize(variances) / 2, variances.end());
  // A receiver's error lasts for seconds, so the fixes of that time tell no more than one.
  constexpr double lasts = 2;  // [s]
  const double seconds = std::max(lasts, static_cast<double>(fixes.times.back() - fixes.times.front()));
  const double alike = std::max(1.0, lasts * static_cast<double>(fixes.times.size()) / seconds);
  const double stated = std::sqrt(variances[variances.size() / 2]);
  reading.reader.suggest(key::gps::sigma, format_number(std::min(stated * std::sqrt(alike), 1e6), 3));
  Ledger::assumed("The fixes of " + topic.name + " state a sigma of " + format_number(stated, 3) +
                  " m. gps.sigma is set so that those of two seconds count as one.");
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
