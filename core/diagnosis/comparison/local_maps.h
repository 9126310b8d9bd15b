#pragma once

#include "core/diagnosis/comparison/comparison.h"
#include "core/math/point_matching.h"

// Over a short stretch, odometry and the sightings make a small map. Laid on the given one, it shows that
// map's scale, its handedness and its errors, with no filter and no start.
namespace slamscope::faults {

struct LocalMap {
  Range time;                         ///< on the odometry's clock [s]
  std::vector<LabelledPoint> points;  ///< in the frame of dead reckoning, the most seen first
  Similarity onto_the_map = {};
};

/// Those that fit the source's given map. `tolerance` asks for a rigid fit within it [m]; with none, any
/// scale and a mirror are allowed. `tried` counts those that were large enough to try.
[[nodiscard]] std::vector<LocalMap> local_maps(const Comparison& comparison, std::size_t index,
                                               std::optional<double> tolerance, int& tried);

}  // namespace slamscope::faults
