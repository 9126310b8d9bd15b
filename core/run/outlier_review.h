#pragma once

#include <map>

#include "core/run/step_context.h"

namespace slamscope {

/// A second look at sightings that were discarded as outliers. Wild ones scatter, so those that agree with
/// each other say that the fault is the filter's: in the landmark, if its first sighting was the wild one, or
/// in the pose, if nothing fits any more.
class OutlierReview {
 public:
  void review(StepContext& step);

 private:
  /// Where the latest outlier put a landmark, and how many in a row have put it there.
  struct Alternative {
    Vector3 value = Vector3::Zero();
    Matrix3 covariance = Matrix3::Zero();
    int votes = 0;
  };

  int vote(StepContext& step, int sighting);
  void place_again(StepContext& step, int sighting);

  std::map<int, Alternative> alternatives_;  ///< by id
  int outliers_in_a_row_ = 0;
};

}  // namespace slamscope
