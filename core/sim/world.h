#pragma once

#include <vector>

#include "core/log/log.h"
#include "core/parameters/parameters.h"

namespace slamscope::sim {

/// The true landmarks: those of `map` if there is one, else what `sim.world` or `sim.walls` describes.
/// Every point has both an orientation and a diameter, so that an edit keeps them for another sensor.
[[nodiscard]] std::vector<TrueLandmark> describe_world(const Parameters& parameters, const Log* map);

/// The same, with only what the sensor can tell.
[[nodiscard]] std::vector<TrueLandmark> make_world(const Parameters& parameters, const Log* map);

/// A landmark whose tag orientation and trunk diameter depend on its id alone.
[[nodiscard]] TrueLandmark landmark_at(int id, const Point& position);

/// Whether the sensor gives scans instead of sightings.
[[nodiscard]] bool uses_scanner(const Parameters& parameters);

/// Where to drive to visit a landmark; for a wall, its middle.
[[nodiscard]] Point position_of(const TrueLandmark& landmark);

}  // namespace slamscope::sim
