#pragma once

#include "core/run/run.h"

namespace slamscope {

/// The first `frames` poses of a run, each moved with its keyframe to where `belief` has that. Without
/// keyframes they stay as they were estimated at the time.
[[nodiscard]] std::vector<Pose> corrected_path(const Run& run, const Belief& belief, std::size_t frames);

/// All of them, after all corrections.
[[nodiscard]] inline std::vector<Pose> final_path(const Run& run) {
  return corrected_path(run, run.last, run.frames.size());
}

}  // namespace slamscope
