#pragma once

#include "core/diagnosis/findings.h"
#include "core/own_estimate/review.h"
#include "core/robot_fixes/robot_files.h"

namespace slamscope {

/// One recording's diagnosis, with all that follows from it.
struct Examination {
  FaultReport report;
  std::shared_ptr<const Run> before;
  std::shared_ptr<const Run> after;  ///< with the sure fixes
  Assignments changes;               ///< that give `after`, over the source
  std::vector<EstimateReview> estimates = {};
};

/// `before` is the run of the source with `changes`, and `report` its diagnosis.
[[nodiscard]] Examination examine(const Source& source, const Assignments& changes,
                                  std::shared_ptr<const Run> before, FaultReport report,
                                  const Progress& progress = {});

}  // namespace slamscope
