#pragma once

#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "core/filter/belief.h"

namespace slamscope::faults {

/// What lays a map that was built on a map that was given: a mirror, a scale, and then a rigid motion.
struct Similarity {
  bool mirrored = false;
  double scale = 1;
  Pose motion = Pose::Zero();

  [[nodiscard]] Pose operator()(const Pose& pose) const;
};

/// The one on which the first-seen landmarks agree best, by id or else by place. Empty if too few agree.
[[nodiscard]] std::optional<Similarity> match_maps(std::span<const LandmarkEstimate> built,
                                                   std::span<const TrueLandmark> given, bool by_id);

/// Swaps of ids, one after the other, that put each given landmark where the one with its id was seen.
[[nodiscard]] std::vector<std::pair<int, int>> swapped_ids(std::span<const LandmarkEstimate> built,
                                                           std::vector<TrueLandmark> given,
                                                           const Similarity& similarity);

}  // namespace slamscope::faults
