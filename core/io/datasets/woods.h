#pragma once

#include "core/io/arrays/arrays.h"
#include "core/log/log.h"

namespace slamscope {

/// Tim Barfoot's "Lost in the Woods".
[[nodiscard]] bool is_woods(const Arrays& arrays);
[[nodiscard]] Log read_woods(const Arrays& arrays);

}  // namespace slamscope
