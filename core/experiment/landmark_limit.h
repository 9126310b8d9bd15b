#pragma once

#include "core/log/log.h"
#include "core/parameters/parameters.h"

namespace slamscope {

/// The machine's memory, or less under a ulimit or in a container [bytes].
[[nodiscard]] double allowed_memory();

/// The most landmarks that a run may map: `map.max_landmarks`, or as many as fit in the memory that this
/// process may use. Throws an InputError if the log's ids show that it needs more than fit.
[[nodiscard]] std::size_t landmark_limit(const Log& log, const Parameters& parameters, int landmark_size,
                                         double allowed = allowed_memory());

}  // namespace slamscope
