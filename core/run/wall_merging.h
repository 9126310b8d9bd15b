#pragma once

#include "core/run/step_context.h"

namespace slamscope {

/// A real wall bends and steps, so one stretch of it can fall outside the gate of another and be mapped
/// again. Of two confirmed walls that face the same way and run within `within` [m] of each other, one of
/// which was just matched, this drops one and gives its stretch to the other. Dropping adds no false
/// information.
void merge_coinciding_walls(StepContext& step, double within);

}  // namespace slamscope
