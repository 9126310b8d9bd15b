#pragma once

#include "core/checking/path/search/best_first.h"

namespace slamscope::checking {

/// The faults of a hypothesis that comes close without holding, as far as nothing else can stand in for them.
struct LikelyFaults {
  FilterHypothesis closest;
  BugForms bugs{};
  Stage place = Stage::none;
};

/// Finds the hypothesis that comes closest, then searches again without each of its faults in turn. A fault
/// is suspected only if the best hypothesis without it is far worse.
[[nodiscard]] LikelyFaults weigh_faults(ReplayScorer& scorer, const std::vector<FilterHypothesis>& seeds,
                                        const Window& window, double work);

}  // namespace slamscope::checking
