#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "core/math/types.h"

namespace slamscope::faults {

/// What reads the robot's motion. A scanner is a sensor whose scans are laid on each other.
enum class Device : std::uint8_t { wheels, sensor, scanner, gps, truth, compass, gyro, commands };

/// One number of a device's calibration. A reading is scale · (true + bias), so biases are in true units.
enum class Term : std::uint8_t {
  scale,       ///< of lengths
  bias,        ///< of a range [m], or of the wheels' speed [m/s]
  turn_scale,  ///< of angles; negative if they run clockwise
  turn_bias,   ///< [rad/s]
  ahead,       ///< [m]
  left,        ///< [m]
  yaw,         ///< of the mounting; of the wheels, the drift angle [rad]
  delay,       ///< [s]
  clock_rate,  ///< [s/s]
  left_wheel,  ///< scale
  right_wheel,
  steering,  ///< offset [rad]
  phase,     ///< the share of a reading's turn that is made before its step: 0 by Euler's rule, ½ on an arc
  iron_x,
  iron_y,
  depth,  ///< 1 if a range is measured along the sensor's axis, and 0 if along the ray
  count,
};

[[nodiscard]] constexpr bool is_scale(Term term) {
  return term == Term::scale || term == Term::turn_scale || term == Term::left_wheel ||
         term == Term::right_wheel;
}

class DeviceCalibration {
 public:
  DeviceCalibration() {
    for (std::size_t i = 0; i < values_.size(); ++i) values_[i] = is_scale(static_cast<Term>(i)) ? 1 : 0;
  }

  [[nodiscard]] double operator[](Term term) const { return values_[static_cast<std::size_t>(term)]; }
  [[nodiscard]] double& operator[](Term term) { return values_[static_cast<std::size_t>(term)]; }
  [[nodiscard]] Pose mount() const { return {(*this)[Term::ahead], (*this)[Term::left], (*this)[Term::yaw]}; }
  [[nodiscard]] double handedness() const { return (*this)[Term::turn_scale] < 0 ? -1 : 1; }

 private:
  std::array<double, static_cast<std::size_t>(Term::count)> values_{};
};

/// One for each source of motion, the wheels first.
using Calibration = std::vector<DeviceCalibration>;

}  // namespace slamscope::faults
