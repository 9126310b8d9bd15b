#include "core/io/bags/commands.h"

#include <algorithm>

namespace slamscope {

std::vector<GyroReading> commanded_turn_rates(const Log& log, const Progress& progress) {
  const auto signal = std::ranges::find_if(log.unused_signals, [](const UnusedSignal& each) {
    return each.name.find("cmd_vel") != std::string::npos && each.name.ends_with("angular.z");
  });
  // Commands that serve as the odometry are read as speeds, and would only be compared with themselves.
  if (signal == log.unused_signals.end() || log.control_kind != ControlKind::relative_pose) return {};
  std::vector<GyroReading> rates;
  const auto samples = signal->samples(progress);
  for (const auto& [time, rate] : *samples) {
    if (std::isfinite(rate))
      rates.push_back({static_cast<double>(time - static_cast<long double>(log.time_origin)), rate});
  }
  return rates;
}

}  // namespace slamscope
