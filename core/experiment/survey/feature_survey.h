#pragma once

#include "core/experiment/survey/motion_survey.h"

namespace slamscope::features {

/// What a sample of scans holds, and the settings under which each kind of landmark is found.
struct FeatureSurvey {
  /// How many a scan shows on average. A pillar or a trunk counts only if the next scan of its pair shows it
  /// too.
  double walls = 0;
  double pillars = 0;
  double stout_pillars = 0;  ///< those of them that are too thick to be the legs of furniture
  double trunks = 0;         ///< by the defaults, which suit a park

  double pillar_diameter = 0;  ///< the median [m]
  Assignments wall_settings;
  Assignments pillar_settings;  ///< with the noise of their sightings
};

[[nodiscard]] FeatureSurvey survey_features(const ScanSample& sample, const MotionSurvey& motion);

}  // namespace slamscope::features
