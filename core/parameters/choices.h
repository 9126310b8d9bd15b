#pragma once

#include <string_view>

#include "core/parameters/parameter_spec.h"

// The values of each parameter that is a choice. The first is the default.
namespace slamscope {

/// Users write a value as the enum spells it, less the underscore that a C++ keyword needs.
#define SLAMSCOPE_CHOICES(Enum, ...) \
  enum class Enum { __VA_ARGS__ };   \
  constexpr std::string_view spellings(Enum /*of*/) { return #__VA_ARGS__; }

SLAMSCOPE_CHOICES(FilterKind, ekf, iterated, fej, invariant, ukf, linear)
SLAMSCOPE_CHOICES(UpdateOrder, sequential, batch)
SLAMSCOPE_CHOICES(AugmentOrder, in_order, last)
SLAMSCOPE_CHOICES(Algebra, fast, dense)
SLAMSCOPE_CHOICES(Mistake, none, no_angle_wrap, no_cross_covariance_predict, no_pose_term_in_new_landmark,
                  jacobian_after_move, bearing_jacobian_sign, sigma_as_variance, noise_without_dt,
                  no_sensor_offset)
SLAMSCOPE_CHOICES(MotionNoise, controls, additive, proportional)
SLAMSCOPE_CHOICES(ControlFrame, robot, world)
SLAMSCOPE_CHOICES(Initialization, delayed, simple)
SLAMSCOPE_CHOICES(AssociationMethod, known, nearest, hungarian, jcbb)
SLAMSCOPE_CHOICES(PartitionSource, auto_, given)
SLAMSCOPE_CHOICES(WallMethod, split_merge, hough, grow)
SLAMSCOPE_CHOICES(WorldLayout, random, grid, ring, placed)
SLAMSCOPE_CHOICES(RobotKind, unicycle, holonomic, differential, truck)
SLAMSCOPE_CHOICES(DriverKind, random, tour, waypoints, square, double_square, octagon, circle, eight, keys)
SLAMSCOPE_CHOICES(Reporting, all, one)
SLAMSCOPE_CHOICES(WheelTravel, auto_, increments, cumulative)
SLAMSCOPE_CHOICES(StreamUse, all, single)
SLAMSCOPE_CHOICES(WheelLayout, auto_, differential, mecanum)

#undef SLAMSCOPE_CHOICES

// These enums are in public headers.
constexpr std::string_view spellings(Task /*of*/) { return "slam, localization, mapping, odometry"; }
constexpr std::string_view spellings(SightingKind /*of*/) {
  return "range_bearing, bearing, range, tag, wall, scan";
}

}  // namespace slamscope
