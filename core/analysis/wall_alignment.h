#pragma once

#include <optional>
#include <span>

#include "core/run/belief.h"

namespace slamscope {

/// The mean over the mapped walls of how far each lies across its true wall, all along its seen stretch,
/// after the rigid motion that brings them closest [m]. A wall without an id stands for the nearest true one,
/// and the two maps need not share a frame. Empty for under three walls, which an alignment could fit to
/// anything.
[[nodiscard]] std::optional<double> aligned_wall_error(std::span<const LandmarkEstimate> mapped,
                                                       std::span<const TrueLandmark> truth);

}  // namespace slamscope
