#pragma once

#include "core/parameters/parameters.h"

namespace slamscope {

/// `values`, and if they turn one of the simulator's links off, what keeps its log as it is under `before`.
[[nodiscard]] Assignments keeping_the_log(const Parameters& before, const Assignments& values);

}  // namespace slamscope
