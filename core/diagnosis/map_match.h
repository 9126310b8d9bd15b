#pragma once

#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "core/filter/belief.h"
#include "core/math/point_matching.h"

namespace slamscope::faults {

/// The one on which the first-seen landmarks agree best, by id or else by place. Empty if too few agree.
[[nodiscard]] std::optional<Similarity> match_maps(std::span<const LandmarkEstimate> built,
                                                   std::span<const TrueLandmark> given, bool by_id);

/// Swaps of ids, one after the other, that put each given landmark where the one with its id was seen.
[[nodiscard]] std::vector<std::pair<int, int>> swapped_ids(std::span<const LandmarkEstimate> built,
                                                           std::vector<TrueLandmark> given,
                                                           const Similarity& similarity);

}  // namespace slamscope::faults
