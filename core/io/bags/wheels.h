#pragma once

#include "core/io/bags/streams.h"

// The wheels among a robot's joints and frames.
namespace slamscope::bags {

struct WheelPlace {
  bool is_left = false;
  int end = 0;  ///< 1 at the front, −1 at the rear, 0 if the name does not say

  bool operator==(const WheelPlace&) const = default;
};

/// 0 where the frames do not tell [m].
struct WheelGeometry {
  double radius = 0;
  double track = 0;
  double wheelbase = 0;
};

/// The radius is the height of the axles over base_footprint.
[[nodiscard]] WheelGeometry wheel_geometry(const Transforms& transforms);

[[nodiscard]] bool has_wheel_joints(Recording& recording, const Topic& topic);

struct WheelTurns {
  struct Wheel {
    std::string name;
    WheelPlace place;
    std::vector<double> steps = {};  ///< since the message before, positive forwards [rad, or ticks]
  };

  std::vector<Nanoseconds> times;
  std::vector<Wheel> wheels;  ///< those that are measured
  bool counts_ticks = false;  ///< its angles are whole numbers
};

[[nodiscard]] WheelTurns wheel_turns(Reading& reading, const Topic& topic);

}  // namespace slamscope::bags
