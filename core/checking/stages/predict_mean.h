#pragma once

#include "core/checking/stages/comparison.h"
#include "core/checking/stages/motion_step.h"

namespace slamscope::checking::stages {

struct MeanSlip;

/// How a filter moves its pose.
struct MeanModel {
  Integration integration = Integration::euler;
  const MeanSlip* slip = nullptr;
  Vector3 numbers = Vector3::Zero();  ///< of the slip

  /// The record must have a control. Under a slip, F and G are those of the control and the integration that
  /// the slip uses.
  [[nodiscard]] MotionStep step(const Recording& recording, std::size_t record, double heading) const;
};

/// Checks x after each predict.
class PredictMean {
 public:
  explicit PredictMean(const Recording& recording);

  [[nodiscard]] const StageResult& result() const { return result_; }
  /// With the user's fair choices.
  [[nodiscard]] const MeanModel& right() const { return right_; }
  /// The same, with their slip if that is known.
  [[nodiscard]] const MeanModel& theirs() const { return theirs_; }
  /// The models whose Jacobians would be right for this filter.
  [[nodiscard]] const std::vector<MeanModel>& plausible() const { return plausible_; }
  /// Whether some distance or turn is the log's, or follows from it by a slip.
  [[nodiscard]] bool fits_the_log() const { return fits_the_log_; }

  /// Whether the log fixes this record's motion.
  [[nodiscard]] bool can_test(const Transition& transition) const;
  /// Sets `right.x` and the tolerance. `right.P` is theirs.
  void compare(const Transition& transition, const MeanModel& model, Comparison& comparison) const;

 private:
  [[nodiscard]] Score score(const MeanModel& model, const std::vector<Transition>& sample) const;
  void choose_integration(const std::vector<Transition>& sample);
  void judge();
  void find_slip();

  const Recording& recording_;
  MeanModel right_;
  MeanModel theirs_;
  std::vector<MeanModel> plausible_;
  StageResult result_;
  bool fits_the_log_ = false;
};

}  // namespace slamscope::checking::stages
