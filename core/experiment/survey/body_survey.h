#pragma once

#include "core/experiment/survey/scan_pairs.h"

namespace slamscope::features {

/// As `sensor.mask`: the beams that keep one short range all through a drive with turns. Empty if none do.
[[nodiscard]] std::string beams_on_the_robot(const ScanSample& sample);

}  // namespace slamscope::features
