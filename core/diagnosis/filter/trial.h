#pragma once

#include "core/diagnosis/findings.h"
#include "core/run/run.h"

namespace slamscope::faults {

/// What a run is worth by measures that no fit has followed.
struct Merit {
  explicit Merit(const Run& run);

  /// How this is worse than `other`, as a clause; empty if it is not. An error may grow by the factor
  /// `slack`.
  [[nodiscard]] std::string harm_beside(const Merit& other, double slack) const;

  bool has_failed = false;
  std::optional<double> sharpness;
  std::optional<double> error;  ///< against the true path, or else the true map [m]; never against the fixes
  int leaps = 0;                ///< of a path by scans, which odometry does not have
};

/// Runs the filter with the sure fixes and without. One that makes the result worse is no longer sure, and
/// says why.
void try_fixes(const Experiment& given, FaultReport& report, const Progress& progress);

/// The log is on trial, not the filter: a mistake or an override would only get in the way.
[[nodiscard]] Experiment with_plain_filter(Experiment experiment);

}  // namespace slamscope::faults
