#pragma once

#include "core/log/log.h"
#include "core/parameters/parameters.h"
#include "core/platform/memory.h"

namespace slamscope {

/// The most landmarks that a run may map: `map.max_landmarks`, or as many as fit in the memory that this
/// process may use. Throws an InputError if the log's ids show that it needs more than fit.
[[nodiscard]] std::size_t landmark_limit(const Log& log, const Parameters& parameters, int landmark_size,
                                         double allowed = allowed_memory());

}  // namespace slamscope
