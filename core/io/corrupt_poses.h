#pragma once

#include <span>
#include <vector>

#include "core/math/types.h"

namespace slamscope {

/// Marks the poses that are not finite, or lie far off the path that those before and after them agree on. A
/// leap that lasts, as at a reset, is no corruption.
[[nodiscard]] std::vector<bool> corrupt_poses(std::span<const Pose> poses);

}  // namespace slamscope
