#pragma once

#include "core/log/retiming.h"
#include "core/parameters/parameters.h"

namespace slamscope {

/// Of the first stream, GPS and truth.
[[nodiscard]] Delays delays_of(const Parameters& parameters);
/// Of every stream of this log too.
[[nodiscard]] Delays delays_of(const Parameters& parameters, const Log& log);

/// Each delay under its parameter's name.
[[nodiscard]] std::vector<std::pair<std::string, double>> named_delays(const Delays& delays, const Log& log);

/// The same, but one that is longer than the log throws an InputError.
[[nodiscard]] Delays checked_delays(const Parameters& parameters, const Log& log);

}  // namespace slamscope
