#pragma once

#include "core/experiment/start/start_finder.h"

namespace slamscope {

/// The first pose on a map of surfaces, by searching all of it for the first scans: as few as settle it.
[[nodiscard]] FoundStart find_start_by_scans(const Setup& setup, const SensorSetup& sensor);

}  // namespace slamscope
