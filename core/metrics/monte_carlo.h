#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/math/chi_square.h"
#include "core/metrics/summary.h"

namespace slamscope {

struct StudyOptions {
  int trials = 100;  ///< trial i runs with `sim.seed` + i
  int threads = 0;   ///< 0: all cores. The result does not depend on it.
  Progress progress = {};
};

struct Trial {
  int seed = 0;
  Summary summary;
  std::optional<Failure> failure;  ///< a failed trial is listed, and left out of every average
};

struct Statistic {
  int count = 0;
  double mean = 0;
  double deviation = 0;
  Interval confidence;  ///< 95%, of the mean
};

struct Study {
  std::vector<Trial> trials;
  std::vector<double> times;         ///< [s]
  std::vector<double> average_nees;  ///< at each time; NaN where it is undefined
  Interval nees_band;                ///< 95%
  std::optional<double> share_in_band;

  [[nodiscard]] std::size_t failures() const;
  [[nodiscard]] std::optional<Statistic> statistic(const Metric& metric) const;
};

/// Throws an InputError if the source is not simulated.
[[nodiscard]] Study run_study(const Source& source, const Assignments& changes, const StudyOptions& options);

struct Sweep {
  std::string parameter;
  std::vector<double> values;  ///< of a choice: positions in its list
  std::vector<Study> studies;  ///< one for each value, all with the same seeds

  /// A value as the parameter takes it.
  [[nodiscard]] std::string text(std::size_t index) const;
};

[[nodiscard]] bool can_sweep(const ParameterSpec& spec);

/// With no `name`, the sweep is one plain study.
[[nodiscard]] Sweep run_sweep(const Source& source, const Assignments& changes, const std::string& name,
                              const std::vector<double>& values, const StudyOptions& options);

/// `count` values from `range.low` to `range.high`, spaced on the parameter's own scale.
[[nodiscard]] std::vector<double> spread_values(const ParameterSpec& spec, Range range, int count);

/// One row a trial.
[[nodiscard]] std::string to_csv(const Sweep& sweep);

}  // namespace slamscope
