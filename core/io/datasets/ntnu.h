#pragma once

#include "core/io/arrays/arrays.h"
#include "core/log/log.h"

namespace slamscope {

/// The simulated log of NTNU's sensor fusion course.
[[nodiscard]] bool is_ntnu(const Arrays& arrays);
[[nodiscard]] Log read_ntnu(const Arrays& arrays);

}  // namespace slamscope
