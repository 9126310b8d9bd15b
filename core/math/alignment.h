#pragma once

#include <span>

#include "core/math/types.h"

namespace slamscope {

/// The rigid motion T that brings to_world(T, moving[i]) closest to fixed[i], in the least-squares sense.
[[nodiscard]] Pose align(std::span<const Point> moving, std::span<const Point> fixed);

}  // namespace slamscope
