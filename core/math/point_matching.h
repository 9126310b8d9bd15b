#pragma once

#include <array>
#include <functional>
#include <optional>
#include <span>

#include "core/math/types.h"

// Lays one set of points on another, with no first guess: two points fix a motion, and the rest vote on it.
namespace slamscope {

/// Mirrors, then scales, then moves.
struct Similarity {
  bool mirrored = false;
  double scale = 1;
  Pose motion = Pose::Zero();

  [[nodiscard]] Pose operator()(const Pose& pose) const;
  [[nodiscard]] Point of_point(const Point& point) const;
};

struct LabelledPoint {
  Point position = Point::Zero();
  int id = -1;  ///< negative: it may be any point of the other set
};

struct MatchRules {
  double tolerance = 0;     ///< how far a point may lie from its counterpart, before it is scaled [m]
  double widest_scale = 1;  ///< the ratio of sizes may be this or its inverse; 1 for a rigid motion
  bool may_mirror = false;
};

/// Calls `visit`, until it returns false, with each way to lay these two points on two of `reference`.
void for_each_pair_alignment(const std::array<LabelledPoint, 2>& pair,
                             std::span<const LabelledPoint> reference, const MatchRules& rules,
                             const std::function<bool(const Similarity&)>& visit);

struct PointMatch {
  Similarity similarity;  ///< least squares over the inliers
  std::size_t inliers = 0;
};

/// The way that lays most of `points`, which come surest first, nearest to `reference`. Empty under two
/// inliers.
[[nodiscard]] std::optional<PointMatch> match_point_sets(std::span<const LabelledPoint> points,
                                                         std::span<const LabelledPoint> reference,
                                                         const MatchRules& rules);

}  // namespace slamscope
