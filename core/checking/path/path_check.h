#pragma once

#include "core/checking/report.h"
#include "core/io/estimates/estimate_table.h"

namespace slamscope::checking {

/// Searches for the filter that gives this estimate. Throws an InputError if its rows do not fit the log.
[[nodiscard]] CheckReport check_filter(const Experiment& experiment, const EstimateTable& estimate,
                                       const Progress& progress = {});

}  // namespace slamscope::checking
