#include "core/filter/mistake_catalogue.h"

#include <array>

namespace slamscope {

std::span<const MistakeInfo> known_mistakes() {
  static constexpr std::array<MistakeInfo, 8> mistakes{{
      {"no_angle_wrap", "The bearing innovation is not wrapped.",
       "Where a bearing crosses ±180° the innovation is off by a full turn: the estimate jumps, or the "
       "landmark is mapped again.",
       2},
      {"no_cross_covariance_predict", "Predict updates only the pose block of P.",
       "The pose's correlation with the map is out of date, so loops close badly and P can become invalid."},
      {"no_pose_term_in_new_landmark", "A new landmark's covariance leaves out the pose's uncertainty.",
       "New landmarks start too certain, so the pose's error at that moment stays in the map.", 2},
      {"jacobian_after_move", "The motion Jacobian is taken at the pose after the move.",
       "The ellipse leans slightly the wrong way in every turn; the path is only a little off.", 3},
      {"bearing_jacobian_sign", "∂bearing/∂θ has the wrong sign.",
       "Each bearing turns the heading away from the truth, and the filter soon diverges.", 2},
      {"sigma_as_variance", "σ stands where σ² belongs.",
       "Small sigmas become large variances: the ellipses are far too wide and the path is noisy.", 4},
      {"noise_without_dt", "Velocity noise is not scaled by dt².",
       "With short steps the process noise is far too large, so the filter ignores its odometry and jitters.",
       2},
      {"no_sensor_offset", "The sensor's offset from the pose is ignored.",
       "The estimate follows the sensor, not the robot, and swings outwards in turns."},
  }};
  return mistakes;
}

const MistakeInfo* find_mistake(std::string_view name) {
  for (const MistakeInfo& mistake : known_mistakes()) {
    if (mistake.name == name) return &mistake;
  }
  return nullptr;
}

}  // namespace slamscope
