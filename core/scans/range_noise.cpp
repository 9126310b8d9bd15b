#include "core/scans/range_noise.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/math/statistics.h"

namespace slamscope::features {

double estimate_range_noise(const Returns& returns) {
  constexpr double least = 1e-3;
  std::vector<double> bends;
  for (std::size_t i = 2; i < returns.size(); ++i) {
    if (returns[i].beam - returns[i - 2].beam != 2) continue;
    bends.push_back(std::abs(returns[i - 2].range - 2 * returns[i - 1].range + returns[i].range) /
                    std::sqrt(6.0));
  }
  if (bends.empty()) return least;
  // A quantile ignores corners and jumps; the median would be 0 for ranges rounded more coarsely than σ.
  const double limit = 3.5 * order_statistic(bends, bends.size() * 3 / 4) / 1.15;
  double squares = 0;
  int count = 0;
  for (const double bend : bends) {
    if (bend > limit) continue;
    squares += bend * bend;
    ++count;
  }
  return std::max(least, std::sqrt(squares / count));
}

void smooth_ranges(Returns& returns, double sigma) {
  for (std::size_t i = 2; i + 2 < returns.size(); ++i) {
    std::array<double, 5> window{};
    for (std::size_t k = 0; k < window.size(); ++k) window[k] = returns[i - 2 + k].range;

    returns[i].smooth_range =
        std::clamp(order_statistic(window, 2), returns[i].range - 2 * sigma, returns[i].range + 2 * sigma);
  }
}

}  // namespace slamscope::features
