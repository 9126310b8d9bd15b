#pragma once

#include <span>
#include <vector>

#include "core/association/candidates.h"

namespace slamscope {

/// For each chosen pairing, whether another landmark would do within `margin` of squared Mahalanobis
/// distance. One that another sighting has taken counts only if the two could swap as cheaply.
[[nodiscard]] std::vector<bool> find_ambiguous(const Scene& scene, std::span<const Candidate> chosen,
                                               double margin, double wall_gap);

}  // namespace slamscope
