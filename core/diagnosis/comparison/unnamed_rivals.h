#pragma once

#include "core/diagnosis/comparison/joint_fit.h"

namespace slamscope::faults {

struct Rivals {
  Eigen::VectorXd values;  ///< of the suspects, beside them
  double gain = 0;         ///< in the cost
};

/// The best of a closed list always wins. So the general errors compete too: those that plainly lower the
/// cost are let in, one at a time. A cause that only stood in for an unknown one then loses its value.
[[nodiscard]] Rivals unnamed_rivals(const Comparison& comparison, const Suspects& suspects,
                                    const Accused& accused);

}  // namespace slamscope::faults
