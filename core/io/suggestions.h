#pragma once

#include <string>
#include <vector>

#include "core/log/log.h"

// What a reader can tell about the parameters that suit its log.
namespace slamscope {

/// Suggests a number, if the parameter takes it.
void suggest(Log& log, const std::string& name, double value);
void suggest_start(Log& log, const Pose& pose);

/// Whether any of the start's three numbers is among these.
[[nodiscard]] bool states_start(const Assignments& assignments);

/// The pose after each frame from the controls alone, with the suggested geometry, starting at the origin.
[[nodiscard]] std::vector<Pose> dead_reckon(const Log& log);

/// The start from which the controls lead to the first true pose. False if the log has no truth.
bool suggest_start_from_truth(Log& log);

/// A start at the first position fix, with this heading unless the first stretch of the drive plainly says
/// otherwise. False if the log has no fixes.
bool suggest_start_from_fixes(Log& log, double heading);

/// A range and a field of view that hold every sighting, so that the view can be drawn and none is ignored.
void suggest_view(Log& log);

}  // namespace slamscope
