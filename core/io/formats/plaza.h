#pragma once

#include "core/io/arrays/arrays.h"
#include "core/log/log.h"

// The Plaza logs of radio ranges: Joseph Djugash, Carnegie Mellon University.
namespace slamscope {

[[nodiscard]] bool is_plaza(const Arrays& arrays);
[[nodiscard]] Log read_plaza(const Arrays& arrays);

}  // namespace slamscope
