#pragma once

#include "core/experiment/source.h"

namespace slamscope {

/// The log's own account, and what these parameters leave out or assume on top of it.
[[nodiscard]] Account account_of(const Experiment& experiment);

}  // namespace slamscope
