#pragma once

#include <vector>

#include "core/filter/belief.h"

namespace slamscope {

/// The landmarks of `map.prior`; none while `map.use_prior` is off. Throws an InputError for a bad entry.
[[nodiscard]] std::vector<LandmarkEstimate> prior_map(const Parameters& parameters, LandmarkKind kind);

struct Setup;
/// Those of every stream that is switched on.
[[nodiscard]] std::vector<LandmarkEstimate> prior_map(const Setup& setup);

}  // namespace slamscope
