#pragma once

#include "core/diagnosis/evidence.h"
#include "core/diagnosis/inquiry.h"

namespace slamscope::faults {

/// A cause that comes in any size.
struct Suspect {
  std::string cause;
  std::vector<fit::Unknown> unknowns;
  double typical;    ///< its size where a robot has it, in its unknowns' coordinates
  double tolerance;  ///< the size that any robot may have, or that how a step is integrated could mimic
  double surprise;   ///< −log of the odds that a robot has it
  Against shows_against;
  double sideways_tolerance = 0;  ///< of a position's second number

  [[nodiscard]] double tolerance_of(Eigen::Index unknown) const {
    return unknown == 0 ? tolerance : sideways_tolerance;
  }
};

/// Those that can apply to this log.
[[nodiscard]] std::vector<Suspect> suspects_for(const Inquiry& inquiry, const fit::Trials& trials);

}  // namespace slamscope::faults
