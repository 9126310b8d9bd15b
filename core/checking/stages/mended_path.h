#pragma once

#include "core/checking/stages/analysis.h"

namespace slamscope::checking::stages {

/// Runs the user's filter again, with their start, sigmas and matches, and with every stage mended but
/// `kept`. Returns the pose after each record, for as long as that can be told.
[[nodiscard]] std::vector<Pose> mended_path(const Analysis& analysis, Stage kept, const Progress& progress);

}  // namespace slamscope::checking::stages
