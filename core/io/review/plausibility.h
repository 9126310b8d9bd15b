#pragma once

#include "core/log/log.h"

namespace slamscope {

/// Adds a notice, which names the likely unit, for times, speeds and ranges that no robot has.
void review_magnitudes(Log& log);

/// Whether the true path runs backwards by its own headings while odometry drives forwards, or the reverse.
[[nodiscard]] bool truth_faces_back(const Log& log);

}  // namespace slamscope
