#pragma once

#include "core/filter/kernel.h"

namespace slamscope {

/// Rewrites the columns of W in place as fewer with the same W·Wᵀ, to rounding, and returns how many.
/// Repeated sightings of a few landmarks give many columns that span few directions.
[[nodiscard]] int compress_columns(Strided<double> w, int rows, int columns);

}  // namespace slamscope
