#pragma once

#include "core/checking/stages/analysis.h"
#include "core/run/snapshot.h"

namespace slamscope::checking::stages {

/// One record for the inspector: the right matrices, each with the user's beside it where the trace has that.
/// A record with several sightings or new landmarks gives a step for each. Beliefs and sightings are not set.
[[nodiscard]] std::vector<Step> steps_of(const Analysis& analysis, std::size_t record);

}  // namespace slamscope::checking::stages
