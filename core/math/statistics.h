#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

namespace slamscope {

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

[[nodiscard]] inline std::optional<double> median(std::vector<double> values) {
  if (values.empty()) return std::nullopt;
  const auto middle = values.begin() + static_cast<std::ptrdiff_t>(values.size() / 2);
  std::nth_element(values.begin(), middle, values.end());
  return values.size() % 2 == 1 ? *middle : (*middle + *std::max_element(values.begin(), middle)) / 2;
}

}  // namespace slamscope
