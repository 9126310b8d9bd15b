#pragma once

#include "core/diagnosis/comparison/comparison.h"

// Errors that stand for no known cause: of the two speeds and the turn rate, in proportion to any of a few
// terms of the motion and the time; and of a reading, in proportion to terms of its range and angle.
namespace slamscope::faults {

/// The terms of the motion. `t` runs from −1 to 1 over the log, and `d` is a rate of change.
enum class Feature : std::uint8_t {
  one,
  v,
  w,
  abs_w,
  dv,
  dw,
  t,
  t_v,
  t_w,
  t_dv,
  t_dw,
  sin_heading,
  cos_heading,
  w_abs_w,
  v_w,
  v_v,
  count
};
enum class Rate : std::uint8_t { forward, sideways, turn };

inline constexpr int motion_features = static_cast<int>(Feature::count);
inline constexpr int reading_features = 10;
inline constexpr int of_the_motion = 3 * motion_features;  ///< these come first
inline constexpr int general_errors = of_the_motion + 2 * reading_features;

[[nodiscard]] constexpr int general_error(Rate rate, Feature feature) {
  return static_cast<int>(rate) * motion_features + static_cast<int>(feature);
}

/// How each moves a source's rows, in σ.
[[nodiscard]] Eigen::MatrixXd general_slopes(const Comparison& comparison, std::size_t source,
                                             const Rows& rows);

}  // namespace slamscope::faults
