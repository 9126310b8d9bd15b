#pragma once

#include "core/metrics/verdict.h"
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

/// Sets the explanation, the advice and the details of the verdict.
void explain(const Contradiction& contradiction, const Run& run, Diagnosis& diagnosis);

}  // namespace slamscope
