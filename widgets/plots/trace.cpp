#include "widgets/plots/trace.h"

#include <algorithm>
#include <cmath>

namespace slamscope {

std::pair<std::size_t, std::size_t> samples_between(const Trace& trace, double begin, double end) {
  const std::span<const double> times = trace.times.first(std::min(trace.times.size(), trace.values.size()));
  return {std::ranges::lower_bound(times, begin) - times.begin(),
          std::ranges::upper_bound(times, end) - times.begin()};
}

std::optional<std::size_t> sample_at(const Trace& trace, double time, double age) {
  auto [first, end] = samples_between(trace, time - age, time);
  while (end > first && !std::isfinite(trace.values[end - 1])) --end;
  return end > first ? std::optional(end - 1) : std::nullopt;
}

std::vector<TraceColumn> thin_series(std::span<const double> times, std::span<const double> values,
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
  for (std::size_t i = from; i < to; ++i) {
    if (!std::isfinite(values[i])) continue;
    const std::size_t next =
        std::lower_bound(&times[i] + 1, times.data() + to, times[i] + width) - times.data();
    TraceColumn column{times[i],  values[i], values[i],
                       values[i], 0,         i > previous + 1 && times[i] - times[previous] > gap};
    double sum = 0;
    double count = 0;
    for (; i < next; ++i) {
      if (!std::isfinite(values[i])) continue;
      column.least = std::min(column.least, values[i]);
      column.most = std::max(column.most, values[i]);
      sum += values[i];
      ++count;
      previous = i;
    }
    --i;
    column.mean = sum / count;
    thinned.push_back(column);
  }
  return thinned;
}

}  // namespace slamscope
