#pragma once

#include "core/io/bags/transforms.h"

namespace slamscope::bags {

/// A slice has a beam each half degree, all round, from −π.
inline constexpr std::size_t slice_beams = 720;

/// The range of the nearest surface along each beam, among the points of a PointCloud2 whose z is within
/// `band`; NaN where there is none. `to_slice` takes a point into the level frame of the slice. Empty if the
/// message has no x, y and z of floating point, or less data than it says.
[[nodiscard]] std::optional<std::vector<float>> slice_of_cloud(const Value& cloud, const Transform3& to_slice,
                                                               const Point& band);

}  // namespace slamscope::bags
