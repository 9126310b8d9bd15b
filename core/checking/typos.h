#pragma once

#include <string>

#include "core/math/types.h"

// The wrong entries that Jacobians are given: the forms of `motion_jacobian` and `measurement_jacobian`.
namespace slamscope::checking {

[[nodiscard]] int motion_typo_count();
[[nodiscard]] int measurement_typo_count();
[[nodiscard]] std::string describe_motion_typo(int form);
[[nodiscard]] std::string describe_measurement_typo(int form);

/// F's entries ∂x/∂θ and ∂y/∂θ with a form of `motion_jacobian`. `straight` is the step along the old
/// heading.
[[nodiscard]] Point mistyped_motion_column(int form, const Point& step, const Point& straight, double dt);

/// The columns are x, y, θ and the landmark's x and y.
using SightingJacobian = Eigen::Matrix<double, 2, 5>;
/// Applies a form of `measurement_jacobian`.
void mistype(SightingJacobian& H, int form, double range);

}  // namespace slamscope::checking
