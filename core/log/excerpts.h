#pragma once

#include "core/log/log.h"

namespace slamscope {

/// A copy of the log with at most this many of its frames, which copies none of the others.
[[nodiscard]] Log first_frames(const Log& log, std::size_t count);

/// The usual time between two odometry readings; 0 without any [s].
[[nodiscard]] double odometry_period(const Log& log);

/// The last frame at or before this time; the first if there is none.
[[nodiscard]] std::size_t frame_at(const Log& log, double time);

/// The frame of `to` that shows the same moment as `frame` of `from`. A delay changes how many frames a log
/// has.
[[nodiscard]] std::size_t same_moment(const Log& from, std::size_t frame, const Log& to);

}  // namespace slamscope
