#pragma once

#include "core/association/decision.h"
#include "core/scans/matching/tracking.h"

namespace slamscope::scan_match {

struct LoopMatch {
  Alignment alignment;
  bool was_searched = false;  ///< so it is a long shot, which another must confirm
  std::optional<Reason> objection;
};

/// Lays a scan on an old submap, where the filter expects it at `guess`. A search uses `surroundings`, the
/// current submap in the sensor's frame, as one scan seldom tells two places apart.
[[nodiscard]] LoopMatch match_loop(const Submap& old, std::span<const Surfel> scan,
                                   const std::function<Surfels()>& surroundings, const Pose& guess,
                                   const Matrix3& of_guess, const ConflictAt& conflict_at,
                                   const Settings& settings);

}  // namespace slamscope::scan_match
