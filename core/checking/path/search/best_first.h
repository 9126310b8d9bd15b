#pragma once

#include <functional>
#include <vector>

#include "core/checking/path/replay/scorer.h"

namespace slamscope::checking {

struct Effort {
  int patience = 0;  ///< how many steps may bring nothing before the search gives up
  bool adds_bugs = true;
  bool perturbs = false;                                     ///< for a bug that is on no list
  std::function<bool(const FilterHypothesis&)> avoids = {};  ///< where the search must not go
};

/// A best-first search, on one window, for a hypothesis that holds. Returns the best that it found.
[[nodiscard]] Trial best_first_search(ReplayScorer& scorer, const std::vector<FilterHypothesis>& seeds,
                                      const Window& window, const Effort& effort);

}  // namespace slamscope::checking
