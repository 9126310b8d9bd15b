#include "core/io/corrupt_poses.h"

#include "core/math/statistics.h"

namespace slamscope {

std::vector<bool> corrupt_poses(std::span<const Pose> poses) {
  constexpr std::size_t window = 11;  // outvotes five bad poses in a row
  constexpr double least_leap = 5;    // [m]
  constexpr double usual_steps = 50;  // far more than the window spans
  std::vector<bool> is_corrupt(poses.size(), true);
  std::vector<std::size_t> finite;
  std::vector<double> steps;
  for (std::size_t i = 0; i < poses.size(); ++i) {
    if (!poses[i].allFinite()) continue;
    if (!finite.empty()) steps.push_back((poses[i] - poses[finite.back()]).head<2>().norm());
    finite.push_back(i);
    is_corrupt[i] = false;
  }
  if (finite.size() < window) return is_corrupt;
  const double longest = std::ranges::max(steps);
  std::erase(steps, 0.0);
  const double leap = std::max(least_leap, usual_steps * quantile(std::move(steps), 0.75).value_or(0));
  if (longest < leap) return is_corrupt;

  std::vector<double> around(window);
  for (std::size_t i = 0; i < finite.size(); ++i) {
    const std::size_t first = std::min(i - std::min(i, window / 2), finite.size() - window);
    for (const int axis : {0, 1}) {
      for (std::size_t k = 0; k < window; ++k) around[k] = poses[finite[first + k]][axis];
      if (std::abs(poses[finite[i]][axis] - order_statistic(around, window / 2)) > leap)
        is_corrupt[finite[i]] = true;
    }
  }
  return is_corrupt;
}

}  // namespace slamscope
