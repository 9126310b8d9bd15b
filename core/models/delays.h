#pragma once

#include "core/log/retiming.h"
#include "core/parameters/parameters.h"

namespace slamscope {

[[nodiscard]] Delays delays_of(const Parameters& parameters);

/// The same, but one that is longer than the log throws an InputError.
[[nodiscard]] Delays checked_delays(const Parameters& parameters, const Log& log);

}  // namespace slamscope
