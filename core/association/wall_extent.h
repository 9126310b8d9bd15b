#pragma once

#include "core/log/log.h"

namespace slamscope {

/// The stretch that a wall's sighting covers, in the world.
[[nodiscard]] Segment seen_stretch(const Pose& sensor, const Sighting& sighting);

/// How far apart two stretches lie along a wall (r, α); negative where they overlap [m].
[[nodiscard]] double gap_along(const Vector3& wall, const Segment& a, const Segment& b);

/// The shortest stretch of the wall that covers both.
[[nodiscard]] Segment cover_along(const Vector3& wall, const Segment& a, const Segment& b);

}  // namespace slamscope
