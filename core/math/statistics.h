#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <span>
#include <vector>

namespace slamscope {

/// The σ of Gaussian noise, divided by its median absolute value.
inline constexpr double sigmas_per_median = 1.4826;

/// Running mean and spread (Welford). Each figure is empty until there is a value.
class Moments {
 public:
  Moments() = default;
  explicit Moments(const std::vector<double>& values) {
    for (const double value : values) add(value);
  }

  void add(double value) {
    const double step = value - mean_;
    mean_ += step / ++count_;
    scatter_ += step * (value - mean_);
  }

  [[nodiscard]] int count() const { return count_; }
  [[nodiscard]] std::optional<double> mean() const { return if_any(mean_); }
  [[nodiscard]] std::optional<double> rms() const { return if_any(std::sqrt(mean_ * mean_ + variance())); }
  /// Of the values themselves: divided by their count.
  [[nodiscard]] std::optional<double> deviation() const { return if_any(std::sqrt(variance())); }

 private:
  [[nodiscard]] double variance() const { return scatter_ / std::max(count_, 1); }
  [[nodiscard]] std::optional<double> if_any(double value) const {
    return count_ > 0 ? std::optional(value) : std::nullopt;
  }

  int count_ = 0;
  double mean_ = 0;
  double scatter_ = 0;
};

/// The value that has `rank` smaller ones before it. Reorders the values, in linear time.
[[nodiscard]] inline double order_statistic(std::span<double> values, std::size_t rank) {
  const auto at = values.begin() + static_cast<std::ptrdiff_t>(rank);
  std::nth_element(values.begin(), at, values.end());
  return *at;
}

/// The value whose rank is nearest to this share of the way up; empty if there are none.
[[nodiscard]] inline std::optional<double> quantile(std::vector<double> values, double share) {
  if (values.empty()) return std::nullopt;
  return order_statistic(values, std::lround(share * static_cast<double>(values.size() - 1)));
}

/// A median that is always one of the values: of two in the middle, the larger.
[[nodiscard]] inline std::optional<double> upper_median(std::vector<double> values) {
  return quantile(std::move(values), 0.5);
}

[[nodiscard]] inline std::optional<double> median(std::vector<double> values) {
  if (values.empty()) return std::nullopt;
  const std::size_t half = values.size() / 2;
  const double upper = order_statistic(values, half);
  return values.size() % 2 == 1 ? upper : (upper + std::ranges::max(std::span(values).first(half))) / 2;
}

}  // namespace slamscope
