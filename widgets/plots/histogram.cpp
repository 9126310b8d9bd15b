#include "widgets/plots/histogram.h"

#include <algorithm>
#include <cmath>

#include "core/math/angle.h"
#include "core/math/statistics.h"

namespace slamscope {
namespace {

/// At most 50,000 of them, evenly spread, which no picture can tell from all.
std::vector<double> values_to_count(const Trace& trace, double begin, double end) {
  const auto [first, last] = samples_between(trace, begin, end);
  std::vector<double> values;
  for (std::size_t i = first; i < last; i += (last - first) / 50'000 + 1) {
    if (std::isfinite(trace.values[i])) values.push_back(trace.values[i]);
  }
  return values;
}

}  // namespace

Histogram::Histogram(const PlotPanel& panel, double begin, double end) : expected(panel.expected) {
  std::vector<std::vector<double>> samples;
  std::vector<double> all;
  for (const Trace& trace : panel.traces) {
    samples.push_back(values_to_count(trace, begin, end));
    all.insert(all.end(), samples.back().begin(), samples.back().end());
  }
  if (all.empty() || samples[0].empty()) return;
  range = {*quantile(all, 0.005),
           *quantile(all, 0.995)};  // a few wild values must not squeeze the rest into one bin
  if (expected.kind == Distribution::Kind::standard_normal)
    range = {std::min(range.low, -4.0), std::max(range.high, 4.0)};
  if (expected.kind == Distribution::Kind::chi_square)
    range = {0, std::max(range.high, 2.0 * expected.degrees_of_freedom + 6)};
  if (!(range.high - range.low > 1e-6 * std::abs(range.high))) range = {range.low - 0.5, range.high + 0.5};

  const auto count = static_cast<double>(samples[0].size());
  double squares = 0;
  for (const double value : samples[0]) mean += value / count;
  for (const double value : samples[0]) squares += (value - mean) * (value - mean);
  const double bins = std::clamp(std::round(std::sqrt(count)), 8.0, 50.0);
  const double width = (range.high - range.low) / bins;
  sigma = std::max(std::sqrt(squares / count), width / 4);
  highest = expected_at(expected.kind == Distribution::Kind::chi_square
                            ? std::max(width, expected.degrees_of_freedom - 2.0)
                        : expected.kind == Distribution::Kind::unknown ? mean
                                                                       : 0);
  for (const std::vector<double>& values : samples) {
    std::vector<double>& density = densities.emplace_back(static_cast<std::size_t>(bins));
    for (const double value : values) {
      if (value >= range.low && value <= range.high) {
        density[static_cast<std::size_t>(std::min((value - range.low) / width, bins - 1))] +=
            1 / (width * static_cast<double>(values.size()));
      } else if (densities.size() == 1) {
        outside += 1 / count;
      }
    }
    highest = std::max(highest, std::ranges::max(density));
  }
}

double Histogram::expected_at(double value) const {
  if (expected.kind == Distribution::Kind::chi_square) {
    const double half = expected.degrees_of_freedom / 2.0;
    return value > 0 ? std::pow(value / 2, half - 1) * std::exp(-value / 2) / (2 * std::tgamma(half)) : 0;
  }
  const bool is_fitted = expected.kind == Distribution::Kind::unknown;
  const double z = is_fitted ? (value - mean) / sigma : value;
  return std::exp(-z * z / 2) / (std::sqrt(2 * pi) * (is_fitted ? sigma : 1));
}

QString Histogram::expected_name() const {
  if (expected.kind == Distribution::Kind::unknown) return "normal fit";
  return expected.kind == Distribution::Kind::chi_square
             ? QString("expected: χ²(%1)").arg(expected.degrees_of_freedom)
             : "expected";
}

}  // namespace slamscope
