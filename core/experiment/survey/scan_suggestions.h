#pragma once

#include "core/experiment/survey/motion_survey.h"

namespace slamscope {

/// Whether the log holds scans, no other sightings, and no word on how its scans are to be searched.
[[nodiscard]] bool needs_scan_survey(const Log& log);

/// For such a log: suggests what to look for in its scans and how, their timing, and the odometry's noise,
/// all from the scans themselves, and says so. What the log already suggests is kept.
void suggest_from_scans(Log& log);

/// Suggests noise that grows with the motion, scaled to the length of this log's steps so that it adds up to
/// `drift` however often odometry reports.
void suggest_drift(Log& log, const features::Drift& drift);

}  // namespace slamscope
