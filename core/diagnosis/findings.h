#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "core/run/run.h"

namespace slamscope {

/// A residual against something that it should not depend on, without a fix and with it.
struct Evidence {
  std::string x_label;
  std::string y_label;
  std::vector<Point> before;
  std::vector<Point> after;
};

/// Another cause that explains the log as well.
struct Alternative {
  std::string cause;
  Assignments fix;
};

/// A value that the log gives, with its σ.
struct MeasuredValue {
  double value = 0;
  double sigma = 0;
};

struct Finding {
  std::string cause;                               ///< a name from docs/diagnosis.md
  std::string title;                               ///< a few words
  std::string text;                                ///< the value, what it gains, and what to check
  Assignments fix = {};                            ///< empty where no parameter mends it
  std::map<std::string, double> uncertainty = {};  ///< σ of each fitted value in the fix
  bool sure = true;
  std::vector<Alternative> alternatives = {};
  double gain = 0;  ///< in log likelihood, by which findings are ordered
  Evidence evidence = {};
  std::vector<Range> times = {};  ///< on the clock of the log's frames [s]
  std::vector<int> landmarks = {};
  std::map<std::string, MeasuredValue> measured = {};  ///< by parameter

  /// Whether it is about the sigmas, and not about the robot or its data.
  [[nodiscard]] bool is_about_noise() const { return cause == "noise" || cause == "correlated_errors"; }
  /// Whether larger sigmas could hide it.
  [[nodiscard]] bool can_hide_in_noise() const {
    return !is_about_noise() && !fix.empty() && !cause.starts_with("truth_") &&
           cause != "duplicate_landmarks";
  }
};

struct FaultReport {
  std::vector<Finding> findings;    ///< worst first, and those about noise last
  std::vector<std::string> limits;  ///< what this log cannot tell, as sentences

  std::vector<std::pair<std::string, std::string>> tested = {};  ///< the pairs of sources that were compared
  std::vector<std::string> untested = {};                        ///< parameters that the drive did not excite
  std::map<std::string, MeasuredValue> measured = {};  ///< every parameter that it did, faulty or not

  /// All the fixes together.
  [[nodiscard]] Assignments fixes(bool with_noise = true) const;
};

enum class Thoroughness {
  opening,  ///< the first minutes of a long log, and nothing about its noise or its truth
  full,
};

/// Tests what is wrong with a robot or its log. The truth, if there is any, is itself tested and never
/// trusted.
[[nodiscard]] FaultReport find_faults(const Experiment& whole, const Progress& progress = {},
                                      Thoroughness thoroughness = Thoroughness::full);

}  // namespace slamscope
