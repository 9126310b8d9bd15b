#pragma once

#include "core/diagnosis/comparison/comparison.h"

namespace slamscope::faults {

/// A fit's slopes are made from the odometry, whose noise is in its errors too. On a steady drive, a false
/// scale, mounting or delay then fits by cancelling some of that noise (errors in variables). This returns
/// the comparison with as much noise added again, which shows how large that effect is. Empty if there is too
/// little to matter.
[[nodiscard]] std::optional<Comparison> with_noise_doubled(const Comparison& comparison,
                                                           const std::vector<Rows>& rows);

}  // namespace slamscope::faults
