#pragma once

#include "core/run/run.h"

// Everything in a run that is a number over time, by name.
namespace slamscope {

/// How a right filter's values are spread.
struct Distribution {
  enum class Kind { unknown, standard_normal, chi_square } kind = Kind::unknown;
  int degrees_of_freedom = 0;
};

struct SignalInfo {
  std::string name;  ///< such as "pose.x" or "landmark.7.range"; with no space, comma or semicolon
  std::string unit;  ///< angles are in degrees
  std::string meaning;
  Distribution expected = {};
};

struct Signal {
  SignalInfo info;
  std::vector<double> times = {};  ///< in order [s]
  std::vector<double> values = {};

  void add(double time, double value);  ///< unless it is not finite
  /// Between the two nearest samples; NaN outside them all.
  [[nodiscard]] double at(double time) const;
};

/// Only those that this run has.
[[nodiscard]] std::vector<SignalInfo> list_signals(const Run& run);

/// In the order of `names`. One that the run does not have comes back with no meaning and no samples. It may
/// run the filter again, or read a bag.
[[nodiscard]] std::vector<Signal> read_signals(const Run& run, const std::vector<std::string>& names,
                                               const Progress& progress = {});

}  // namespace slamscope
