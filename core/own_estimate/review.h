#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/diagnosis/findings.h"
#include "core/log/own_estimate.h"
#include "core/run/run.h"

namespace slamscope {

/// Something that went wrong in the robot's own estimate.
struct EstimateEvent {
  std::string kind;  ///< a name from docs/diagnose.md
  double time = 0;   ///< at which it begins, on the clock of the log's frames [s]
  double until = time;
  std::string what = {};      ///< a sentence without its full stop
  std::string evidence = {};  ///< what the sensors show then, as sentences
  bool follows_odometry = false;
  std::string cause = {};   ///< of the finding that explains it, if one does
  std::string reason = {};  ///< that finding, as a clause

  [[nodiscard]] std::string headline() const { return what + (reason.empty() ? "" : ", " + reason) + "."; }
  [[nodiscard]] std::string text() const { return headline() + (evidence.empty() ? "" : " " + evidence); }
};

/// One of the robot's own estimates, held against the best path that the log supports.
struct EstimateReview {
  std::string name;
  /// On the log's clock and in the run's frame. Empty if it could not be placed there.
  std::vector<EstimatedPose> poses = {};
  std::vector<Vector3> gaps = {};  ///< each pose less the best path's
  std::optional<double> position_rmse = std::nullopt;
  std::optional<double> largest_gap = std::nullopt;  ///< [m]
  std::vector<EstimateEvent> events = {};            ///< in order of time
  std::vector<std::string> notices = {};             ///< how it was aligned, and what was not judged

  /// One sentence with the figures.
  [[nodiscard]] std::string summary() const;
};

/// One for each of the log's own estimates. Sure `findings` explain the events that they can.
[[nodiscard]] std::vector<EstimateReview> review_own_estimates(const Run& run,
                                                               std::span<const Finding> findings = {},
                                                               const Progress& progress = {});

}  // namespace slamscope
