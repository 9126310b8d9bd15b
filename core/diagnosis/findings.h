#pragma once

#include <map>
#include <string>
#include <vector>

#include "core/experiment/source.h"

namespace slamscope {

/// What a finding rests on: mostly one source against the other, without the fix and with it.
struct Evidence {
  std::string x_label;
  std::string y_label;
  std::vector<Point> before;
  std::vector<Point> after;
  std::string before_label = "as it is";
  std::string after_label = "with the fix";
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
  std::string cause;                               ///< a name from docs/diagnose.md
  std::string title;                               ///< a few words
  std::string text;                                ///< one sentence with the value, then what to do
  Assignments fix = {};                            ///< empty where no parameter mends it
  std::map<std::string, double> uncertainty = {};  ///< σ of each fitted value in the fix
  /// A sure one can have alternatives too: other descriptions of the same robot, which no drive tells apart.
  bool sure = true;
  std::vector<Alternative> alternatives = {};
  double gain = 0;  ///< what the fault costs, as a log likelihood; findings are ordered by it
  Evidence evidence = {};
  std::vector<Range> times = {};  ///< on the clock of the log's frames [s]
  std::vector<int> landmarks = {};
  std::map<std::string, MeasuredValue> measured = {};  ///< by parameter
  bool is_corrected = false;                           ///< already, by the reader or the scan survey
  bool is_slight = false;                              ///< it adds little to the noise
  std::string details = {};  ///< uncertainties, gains, cross-checks and alternatives

  /// Whether it is about the sigmas, and not about the robot or its data.
  [[nodiscard]] bool is_about_noise() const { return cause == "noise" || cause == "correlated_errors"; }
  /// Whether larger sigmas could hide it.
  [[nodiscard]] bool can_hide_in_noise() const {
    return !is_about_noise() && !is_corrected && !is_slight && !fix.empty() && !cause.starts_with("truth_") &&
           cause != "duplicate_landmarks";
  }
  /// The title, which says so if the finding is not sure.
  [[nodiscard]] std::string headline() const {
    return (cause == "unexplained" ? "Not sure why: " : sure ? "" : "Not sure: ") + title;
  }
};

struct FaultReport {
  std::vector<Finding> findings;                                 ///< worst first, and those about noise last
  std::vector<std::string> limits;                               ///< what this log cannot tell, as sentences
  std::vector<std::pair<std::string, std::string>> tested = {};  ///< the pairs of sources that were compared
  std::vector<std::string> untested = {};                        ///< parameters that the drive did not excite
  std::map<std::string, MeasuredValue> measured = {};  ///< every parameter that it did, faulty or not

  /// The fixes of the sure findings together.
  [[nodiscard]] Assignments fixes(bool with_noise = true) const;
  /// One sentence: whether there is a fault, and what was compared to find out.
  [[nodiscard]] std::string headline() const;
};

/// `fix` on top of `values`. Where both have a list, such as `motion.jumps`, it gets the entries of both.
[[nodiscard]] Assignments with_fix(Assignments values, const Assignments& fix);

enum class Thoroughness {
  opening,  ///< the sources are compared, and no filter is run
  full,     ///< then each fix is tried in the filter, and the noise is fitted
};

/// Tests what is wrong with a robot or its log. The truth, if there is any, is one more source, and is itself
/// tested. A fix that raises the error against it is not sure. The causes in `left_out` are taken to be
/// unknown, for a study of faults that are.
[[nodiscard]] FaultReport find_faults(const Experiment& experiment, const Progress& progress = {},
                                      Thoroughness thoroughness = Thoroughness::full,
                                      const std::vector<std::string>& left_out = {});

}  // namespace slamscope
