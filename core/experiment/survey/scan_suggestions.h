#pragma once

#include "core/experiment/survey/motion_survey.h"
#include "core/experiment/survey/survey_version.h"

namespace slamscope {

/// For each stream of scans about which the log says nothing: suggests what to look for in them and how,
/// their timing, and the odometry's noise, all from the scans themselves, and says so in the log's notices
/// and account. The scans are read with the mounting, calibration and kind that the user has `stated`. What
/// the log already suggests is kept.
void suggest_from_scans(Log& log, const Assignments& stated = {});

/// The same by SurveyVersion::first, which knew only the log.
void suggest_from_scans_as_released(Log& log);

}  // namespace slamscope
