#pragma once

#include "core/run/run.h"

namespace slamscope {

/// A stretch of a run in which the scans, where the filter puts them, cannot be of the same world as its map.
struct Contradiction {
  std::size_t frame = 0;  ///< at which it begins
  double share = 0;       ///< of the run's scans that contradict the map
};

/// The first one, for a stream of walls or of matched scans. The map is the given grid, or else the earlier
/// scans: a point contradicts them if it lies where their beams passed, by more than the filter's σ allows.
[[nodiscard]] std::optional<Contradiction> find_contradiction(const Run& run);

/// For the verdict.
[[nodiscard]] std::string describe(const Contradiction& contradiction, const Run& run);

}  // namespace slamscope
