#pragma once

#include <span>
#include <vector>

#include "core/association/candidates.h"

// Each matcher picks among candidates that are all within the match gate and ordered by sighting, so that no
// sighting and no landmark is taken twice.
namespace slamscope {

/// The nearest pairing first, then the nearest of the rest.
[[nodiscard]] std::vector<Candidate> match_nearest(std::span<const Candidate> candidates);

/// The least total distance, where a sighting left unmatched costs `gate`.
[[nodiscard]] std::vector<Candidate> match_hungarian(std::span<const Candidate> candidates, double gate);

/// Joint compatibility branch and bound (Neira and Tardós): the most pairings that pass one gate together,
/// and of those sets the nearest. `joint_gates[k]` is the gate for k + 1 pairings; sightings beyond the last
/// go to match_nearest(). After `search_limit` tests it stops backtracking.
[[nodiscard]] std::vector<Candidate> match_jointly(const Scene& scene, std::span<const Candidate> candidates,
                                                   std::span<const double> joint_gates, int search_limit);

}  // namespace slamscope
