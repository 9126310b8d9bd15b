#pragma once

#include <optional>
#include <string>

#include "core/metrics/summary.h"

namespace slamscope {

enum class Better { pinned, live, neither, cannot_tell };

struct RunRanking {
  Better better = Better::cannot_tell;
  std::string text;  ///< by what measure, and by how much
};

/// By the most direct measure that both runs have: the true path, a GPS that neither used, the true map, the
/// scans' sharpness, or else the likelihood of the readings.
[[nodiscard]] RunRanking rank_runs(const Run& pinned, const Summary& pinned_summary, const Run& live,
                                   const Summary& live_summary);

struct Parting {
  std::size_t frame = 0;   ///< of the live run
  double largest_gap = 0;  ///< [m]
};

/// Where the gap between two paths begins its rise to half of its largest value; empty if they are the same.
[[nodiscard]] std::optional<Parting> find_parting(const Run& pinned, const Run& live);

}  // namespace slamscope
