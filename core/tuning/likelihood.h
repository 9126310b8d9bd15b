#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "core/run/run.h"

// The cost that tuning and diagnosis lower: the negative log likelihood of the innovations, with heavy tails.
namespace slamscope::fit {

/// The NIS beyond which a reading of this size counts for less: χ² at 99%.
[[nodiscard]] inline double tail_begins(int size) { return std::array{6.63, 9.21, 11.34}[size - 1]; }

[[nodiscard]] inline double tail_weight(double nis, int size) {
  return std::min(1.0, tail_begins(size) / nis);
}

/// ½ NIS as for a Gaussian, and in the tail only its logarithm.
[[nodiscard]] inline double misfit_cost(double nis, int size) {
  const double knee = tail_begins(size);
  return nis <= knee ? nis / 2 : knee / 2 * (1 + std::log(nis / knee));
}

/// What a run makes of its log, whatever it matched, added or discarded. Runs of one log can be compared by
/// it, under any sigmas and any calibration.
class Likelihood {
 public:
  explicit Likelihood(const Run& run);

  [[nodiscard]] double readings() const { return static_cast<double>(explained_.size() + unexplained_); }
  /// Per reading, were every sigma `factor` times as large. That leaves the gains as they are, so it needs no
  /// new run. Infinite if there is no reading.
  [[nodiscard]] double cost(double factor = 1) const;
  /// The factor with the least cost.
  [[nodiscard]] double best_factor() const;
  /// The share of the readings that the filter used.
  [[nodiscard]] double share_used() const { return static_cast<double>(used_) / readings(); }
  /// Per reading, of those alone.
  [[nodiscard]] double cost_of_the_used() const { return used_cost_ / static_cast<double>(used_); }

 private:
  struct Term {
    double nis;
    double log_width;  ///< ½ log det S, in the units of the log
    double ceiling;    ///< the cost of the reading as an outlier
    int size;
  };

  void add(const Term& term, bool used);

  std::vector<Term> explained_;
  std::size_t unexplained_ = 0;
  double fixed_cost_ = 0;  ///< of those
  std::size_t used_ = 0;
  double used_cost_ = 0;
};

/// For each number of a sighting, the logarithm of what the sensor reads for one true unit. Without it, a
/// large enough scale would shrink every error away.
[[nodiscard]] Vector3 log_reading_scales(const SensorModel& sensor, const Parameters& parameters);

/// A range bias moves a tag along its ray, which also squeezes its error across the ray. This is the
/// logarithm of what the sensor reads there for one true metre, beyond the range scale.
[[nodiscard]] inline double log_squeeze_of_a_tag(double range_as_read, double range_bias) {
  return std::log(std::clamp(std::abs(range_as_read / (range_as_read - range_bias)), 0.01, 100.0));
}

}  // namespace slamscope::fit
