#include "core/run/keyframes/final_path.h"

#include <algorithm>

#include "core/math/pose.h"

namespace slamscope {

std::vector<Pose> corrected_path(const Run& run, const Belief& belief, std::size_t frames) {
  std::vector<Pose> path(frames);
  auto next = run.anchors.begin();
  Pose correction = Pose::Zero();
  Matrix2 turn = Matrix2::Identity();
  for (std::size_t i = 0; i < frames; ++i) {
    if (next != run.anchors.end() && next->frame == i) {
      const auto now = std::ranges::lower_bound(belief.landmarks, next->keyframe, {}, &LandmarkEstimate::id);
      if (now != belief.landmarks.end() && now->id == next->keyframe)
        correction = compose(now->value, between(next->pose, Pose::Zero()));
      turn = rotation(correction.z());
      ++next;
    }
    const Pose& pose = run.frames[i].pose;
    path[i] = pose;
    if (!correction.isZero(0))
      path[i] << correction.head<2>() + turn * pose.head<2>(), wrap(correction.z() + pose.z());
  }
  return path;
}

}  // namespace slamscope
