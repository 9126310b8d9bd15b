#include "core/experiment/survey/body_survey.h"

#include <algorithm>

#include "core/math/statistics.h"
#include "core/parameters/text.h"

namespace slamscope::features {
namespace {

bool keeps_a_short_range(const ScanSample& sample, std::size_t beam) {
  constexpr double largest_robot = 1;  // from the scanner [m]
  constexpr double scatter = 0.04;     // [m]
  constexpr double steady_share = 0.8;
  std::vector<double> ranges;
  for (const ScanPair& pair : sample.pairs) {
    const std::vector<float>& all = pair.first.scan->ranges;
    if (beam < all.size() && all[beam] > 0 && all[beam] < largest_robot) ranges.push_back(all[beam]);
  }
  const double usual = median(ranges).value_or(0);
  const auto steady =
      std::ranges::count_if(ranges, [&](double range) { return std::abs(range - usual) < scatter; });
  return static_cast<double>(steady) >= steady_share * static_cast<double>(sample.pairs.size());
}

}  // namespace

std::string beams_on_the_robot(const ScanSample& sample) {
  // On a straight drive a wall keeps its range too, and on the spot a round room does.
  constexpr double least_motion = 2;  // [m] and [rad]
  constexpr std::size_t fewest_pairs = 15;
  Point driven = Point::Zero();
  for (const ScanPair& pair : sample.pairs) driven += Point(pair.distance, pair.turn);
  if (sample.pairs.size() < fewest_pairs || driven.minCoeff() < least_motion) return {};

  const std::vector<double>& angles = *sample.pairs.front().first.scan->angles;
  const double margin = 1.5 * std::abs(angles[1] - angles[0]);  // the next beam is often half on it
  const auto text = [](double angle) {
    return format_number(std::round(10 * degrees(angle)) / 10 + 0.0, 6) + "deg";
  };
  std::vector<std::string> sectors;
  std::size_t masked = 0;
  for (std::size_t first = 0, end = 0; first < angles.size(); first = ++end) {
    while (end < angles.size() && keeps_a_short_range(sample, end)) ++end;
    if (end == first) continue;
    masked += end - first;
    const auto [low, high] = std::minmax(angles[first], angles[end - 1]);
    sectors.push_back(text(low - margin) + " " + text(high + margin));
  }
  // If most beams stand still, it is the odometry that is wrong.
  return 2 * masked > angles.size() ? "" : join(sectors, "; ");
}

}  // namespace slamscope::features
