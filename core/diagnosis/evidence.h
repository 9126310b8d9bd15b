#pragma once

#include "core/diagnosis/findings.h"
#include "core/tuning/trials.h"

namespace slamscope::faults {

/// What a fault's residual grows with.
enum class Against { time, range, speed, turn_rate };

/// A run without a fix, beside the run with it.
struct Comparison {
  double gain = 0;                   ///< in log likelihood
  bool pays_in_both_halves = false;  ///< of the log, taken as alternate stretches
  std::string words;                 ///< such as "the mean NIS falls from 14 to 2"
  Evidence evidence;                 ///< of the residual that changes most
};

/// `undo` takes the fix back out of `fixed`. The trials must be frozen.
[[nodiscard]] Comparison compare(const fit::Trials& trials, const Parameters& fixed, const Assignments& undo,
                                 Against against);

/// Leaves as many points as a plot can show, and the highest of each few.
void thin_out(Evidence& evidence);

}  // namespace slamscope::faults
