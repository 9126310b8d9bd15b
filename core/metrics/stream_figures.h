#pragma once

#include "core/metrics/monte_carlo.h"

namespace slamscope {

/// For each source of readings that the log has, whether or not it is switched on.
[[nodiscard]] std::vector<StreamFigures> stream_figures(const Run& run, FrameRange range = {});

/// A summary with only `streams` and `learned`, each figure the mean over the trials that finished.
[[nodiscard]] Summary average_streams(const Study& study);

}  // namespace slamscope
