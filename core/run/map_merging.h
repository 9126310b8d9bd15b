#pragma once

#include "core/run/step_context.h"

namespace slamscope {

/// A real wall bends and steps, and a real pillar looks different from each side, so a sighting can fall
/// outside the gate of its landmark and be mapped again. Of two confirmed landmarks within `within` [m] of
/// each other, one of which was just matched, this drops one and gives its record to the other. Dropping adds
/// no false information.
void merge_coinciding(StepContext& step, double within);

}  // namespace slamscope
