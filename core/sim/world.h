#pragma once

#include <vector>

#include "core/log/log.h"
#include "core/parameters/parameters.h"

namespace slamscope::sim {

/// The true landmarks: those of `map` if there is one, else what `sim.world` or `sim.walls` describes.
[[nodiscard]] std::vector<TrueLandmark> make_world(const Parameters& parameters, const Log* map);

/// The walls that `sim.walls` lists, without those of no length.
[[nodiscard]] std::vector<Segment> listed_walls(const Parameters& parameters);

/// Whether the sensor gives scans instead of sightings.
[[nodiscard]] bool uses_scanner(const Parameters& parameters);

/// Where to drive to visit a landmark; for a wall, its middle.
[[nodiscard]] Point position_of(const TrueLandmark& landmark);

}  // namespace slamscope::sim
