#pragma once

#include <optional>

#include "core/experiment/survey/scan_pairs.h"
#include "core/experiment/survey/survey_version.h"
#include "core/io/odometry_noise.h"

namespace slamscope::features {

/// What laying scans on each other tells about the odometry and the scanner's clock.
struct MotionSurvey {
  double sweep = 0;            ///< as `sensor.sweep`; the log's own, unless another plainly fits better
  double delay = 0;            ///< as `sensor.delay`; 0 unless another plainly fits better
  std::optional<Drift> drift;  ///< empty if too few scans could be laid on each other
  /// For each pair of the sample: where its second scan was taken, seen from the first.
  std::vector<Pose> steps;

  /// The scan as the front end will get it.
  [[nodiscard]] Scan prepared(const ScanSample& sample, const TimedScan& scan) const;
};

[[nodiscard]] MotionSurvey survey_motion(const ScanSample& sample,
                                         SurveyVersion version = SurveyVersion::latest);

}  // namespace slamscope::features
