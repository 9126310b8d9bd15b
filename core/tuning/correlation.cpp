#include "core/tuning/correlation.h"

#include <algorithm>

#include "core/math/statistics.h"

namespace slamscope::fit {

double samples_per_independent_one(std::span<const Sample> samples) {
  constexpr double seconds = 5;
  constexpr std::size_t least_lags = 10;
  constexpr std::size_t most_lags = 250;
  constexpr double largest_value = 4;  // in root mean squares, so that one outlier cannot dominate the sum
  std::vector<Sample> sorted(samples.begin(), samples.end());
  std::stable_sort(sorted.begin(), sorted.end(),
                   [](const Sample& a, const Sample& b) { return a.source < b.source; });
  std::vector<double> intervals;
  Moments values;
  for (std::size_t i = 0; i < sorted.size(); ++i) {
    values.add(sorted[i].value);
    if (i > 0 && sorted[i].source == sorted[i - 1].source)
      intervals.push_back(sorted[i].time - sorted[i - 1].time);
  }
  if (intervals.empty()) return 1;
  const double horizon = std::max(seconds, static_cast<double>(least_lags) * *median(std::move(intervals)));
  double energy = 0;
  for (Sample& sample : sorted) {
    sample.value = std::clamp(sample.value, -largest_value * *values.rms(), largest_value * *values.rms());
    energy += sample.value * sample.value;
  }

  double sum = 0;
  for (std::size_t lag = 1; lag <= most_lags; ++lag) {
    double product = 0;
    for (std::size_t i = lag; i < sorted.size(); ++i) {
      const Sample& earlier = sorted[i - lag];
      if (earlier.source == sorted[i].source && sorted[i].time - earlier.time <= horizon)
        product += earlier.value * sorted[i].value;
    }
    // The first lag must stand well clear of chance; the sum then runs for as long as the correlation lasts.
    const double least = lag == 1 ? std::max(0.1, 4 / std::sqrt(static_cast<double>(sorted.size()))) : 0;
    if (!(product > least * energy)) break;
    sum += product / energy;
  }
  return 1 + 2 * sum;
}

Vector3 correlation_factors(const Trace& trace, Channel channel, int stream) {
  Vector3 factors = Vector3::Ones();
  for (int i = 0; i < 3; ++i) {
    std::vector<Sample> samples;
    for (const Innovation& reading : trace[channel]) {
      if (i < reading.size && reading.stream == stream)
        samples.push_back({reading.time, reading.landmark, reading.whitened[i]});
    }
    factors[i] = samples_per_independent_one(samples);
  }
  return factors;
}

}  // namespace slamscope::fit
