#pragma once

#include "core/diagnosis/comparison/comparison.h"

namespace slamscope::faults {

/// Settles what no local fit can reach: units, signs, quarter turns and seconds of delay. It changes `now`
/// only where the sources then plainly agree better, and of two descriptions of one robot takes the one
/// nearest to the stated. `doubtful` sources have no say.
void fit_coarsely(Comparison& comparison, const std::vector<bool>& doubtful, const Progress& progress);

/// Whether two sources other than the wheels tell the same motion, under `now`. Empty if neither can stand in
/// for the odometry of the other.
[[nodiscard]] std::optional<bool> agree_directly(const Comparison& comparison, std::size_t a, std::size_t b);

}  // namespace slamscope::faults
