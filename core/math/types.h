#pragma once

#include <Eigen/Core>

namespace slamscope {

using Point = Eigen::Vector2d;  ///< x, y [m]
using Pose = Eigen::Vector3d;   ///< x, y [m], θ [rad]

/// Readings and landmarks have at most three numbers. Shorter ones are padded with zeros, so that the
/// filter's small algebra has one fixed size and never allocates.
using Vector3 = Eigen::Vector3d;
using Matrix3 = Eigen::Matrix3d;
using Matrix2 = Eigen::Matrix2d;

}  // namespace slamscope
