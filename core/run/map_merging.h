#pragma once

#include "core/run/step_context.h"

namespace slamscope {

/// Of two confirmed landmarks within `within` [m] of each other, one of which was just matched, this drops
/// one and gives its record to the other. Real walls bend and real pillars are not round, so a sighting can
/// miss the gate of its landmark and be mapped again. Dropping a landmark adds no false information.
void merge_coinciding(StepContext& step, double within);

}  // namespace slamscope
