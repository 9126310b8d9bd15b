#pragma once

#include "core/scans/beams.h"

namespace slamscope::features {

/// The standard deviation of a range, from the second differences of neighbouring beams; at least 1 mm.
[[nodiscard]] double estimate_range_noise(const Returns& returns);

/// Sets each smooth_range to the median of five neighbours, but within 2σ of the range itself.
void smooth_ranges(Returns& returns, double sigma);

}  // namespace slamscope::features
