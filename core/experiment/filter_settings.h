#pragma once

#include "core/experiment/source.h"

namespace slamscope {

/// What the filter needs to know to treat this experiment's log, once it is written as a table, as it does
/// now.
[[nodiscard]] Assignments filter_settings(const Experiment& experiment);

}  // namespace slamscope
