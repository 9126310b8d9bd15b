#include "widgets/plots/trace.h"

#include <algorithm>
#include <cmath>

namespace slamscope {

std::vector<TraceColumn> thin_series(std::span<const double> times, std::span<const float> values,
                                     double begin, double end, int columns) {
  times = times.first(std::min(times.size(), values.size()));
  // One value beyond each end, so that the curve runs to the edges.
  const std::size_t from =
      std::max<std::ptrdiff_t>(std::lower_bound(times.begin(), times.end(), begin) - times.begin() - 1, 0);
  const std::size_t to = std::min<std::size_t>(
      std::upper_bound(times.begin(), times.end(), end) - times.begin() + 1, times.size());
  const double width = (end - begin) / std::max(columns, 1);
  const double gap = (end - begin) / 40;

  std::vector<TraceColumn> thinned;
  std::size_t previous = from;
  float count = 0;
  for (std::size_t i = from; i < to; ++i) {
    const float value = values[i];
    if (!std::isfinite(value)) continue;
    if (thinned.empty() || times[i] - thinned.back().time >= width) {
      thinned.push_back(
          {times[i], value, value, value, value, i > previous + 1 && times[i] - times[previous] > gap});
      count = 1;
    } else {
      TraceColumn& column = thinned.back();
      column.least = std::min(column.least, value);
      column.most = std::max(column.most, value);
      column.mean += (value - column.mean) / ++count;
    }
    previous = i;
  }
  return thinned;
}

}  // namespace slamscope
