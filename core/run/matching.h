#pragma once

#include <span>
#include <vector>

#include "core/run/outlier_review.h"
#include "core/run/step_context.h"

namespace slamscope {

/// Settles what becomes of each sighting: the associator decides, outliers get a second look, and the user
/// has the last word.
class Matching {
 public:
  /// Fills in `step.decisions`.
  void associate(StepContext& step);

 private:
  static void apply_overrides(const StepContext& step);

  OutlierReview outliers_;
};

}  // namespace slamscope
