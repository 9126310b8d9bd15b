#pragma once

#include <algorithm>
#include <cmath>

#include "core/math/angle.h"

namespace slamscope::scan_match {

/// One set for all logs. They are members so that tests/studies/building_study.cpp can vary each of them.
struct Constants {
  // From beams to surfels
  double longest_range = 30;     ///< further returns are too far apart to show a surface [m]
  double surfel_spacing = 0.05;  ///< closer returns are averaged, as they tell nothing new [m]
  double normal_radius = 0.2;    ///< a normal is fitted over this; less than a door's width [m]
  double line_thickness = 0.03;  ///< the scatter about a line that range noise explains [m]

  // ICP
  double pairing_reach = 0.4;        ///< about twice the spacing of far surfels [m]
  double cauchy_scale = 0.05;        ///< a residual of this size counts half, so people count for little [m]
  double corner_weight = 0.15;       ///< of a pair with no normal, which is seldom the same point twice
  double normal_tolerance = pi / 4;  ///< keeps the two sides of a wall, and of a corner, apart [rad]
  double independent_points = 15;    ///< a scan's errors are correlated, and tell as much as this many
  double information_floor = 0.003;  ///< the share of the information that noisy normals could fake
  double false_pairs =
      1.5;  ///< sparse points across a doorway can pass for a surface, so these overrule nothing

  // Keyframes
  double submap_keyframes = 12;   ///< a full turn on the spot, for a scanner of 180°
  double view_change = 1.0 / 6;   ///< the share of its view that a turn takes before a keyframe is due
  double reuse_separation = 0.7;  ///< a keyframe this near serves again; a second pass comes within 0.5
  double new_view_overlap = 0.6;  ///< under this, a keyframe is due early, as in a doorway

  // Tracking
  double good_overlap = 0.75;    ///< under this, the guess may be too far off for ICP, so a search follows
  double search_sigma = 0.4;     ///< of the worst odometry, for one scan [m and rad]
  double overrule_margin = 0.1;  ///< the share of a scan that must fit better to overrule odometry
  double least_overlap = 0.2;    ///< under this, a fit may be chance
  double match_memory = 3;       ///< see ScanMatching::track()

  // Loops
  double loop_reach = 4;           ///< keyframes further apart seldom see the same things [m]
  double loop_candidates = 3;      ///< submaps to try at each keyframe
  double loop_overlap = 0.5;       ///< a corridor's two walls alone give less
  double icp_sigma = 0.2;          ///< with a larger σ, ICP may find the wrong minimum, so a search runs [m]
  double peak_margin = 0.1;        ///< by which a search's best score must beat the next, as a share
  double confirm_tolerance = 0.3;  ///< between two searches that confirm each other [m]
  double most_conflict = 0.3;      ///< the share of points in free space that people and doors explain
};

/// The lengths above suit scanners with up to 1.5 cm of range noise. For a noisier one they grow with it.
[[nodiscard]] inline Constants for_range_noise(Constants constants, double sigma) {
  constexpr double usual_noise = 0.015;  // [m]
  constexpr double most_noise = 0.1;     // beyond which it is clutter that was measured [m]
  const double factor = std::clamp(sigma, usual_noise, most_noise) / usual_noise;
  constants.line_thickness *= factor;
  constants.normal_radius *= std::sqrt(factor);
  constants.cauchy_scale *= std::sqrt(factor);
  return constants;
}

}  // namespace slamscope::scan_match
