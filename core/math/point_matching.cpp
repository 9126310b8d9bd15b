#include "core/math/point_matching.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "core/math/alignment.h"
#include "core/math/pose.h"

namespace slamscope {
namespace {

bool may_be(const LabelledPoint& point, const LabelledPoint& other) {
  return point.id < 0 || point.id == other.id;
}

double root_sum_of_squared_gaps(std::span<const Point> points) {
  double sum = 0;
  for (const Point& a : points) {
    for (const Point& b : points) sum += (a - b).squaredNorm();
  }
  return std::sqrt(sum);
}

/// Least squares, for two points or more.
Similarity fit_similarity(std::vector<Point> from, std::span<const Point> to, bool mirrored,
                          const MatchRules& rules) {
  Similarity similarity{
      mirrored, rules.widest_scale == 1 ? 1 : root_sum_of_squared_gaps(to) / root_sum_of_squared_gaps(from)};
  for (Point& point : from) point = similarity.of_point(point);
  similarity.motion = align(from, to);
  return similarity;
}

struct Counterpart {
  Point position = Point::Zero();
  double misfit = std::numeric_limits<double>::infinity();  ///< under 1 for an inlier
};

Counterpart counterpart_of(const LabelledPoint& point, std::span<const LabelledPoint> reference,
                           const Similarity& similarity, double tolerance) {
  const Point place = similarity.of_point(point.position);
  Counterpart nearest;
  for (const LabelledPoint& other : reference) {
    const double misfit = (other.position - place).squaredNorm();
    if (misfit < nearest.misfit && may_be(point, other)) nearest = {other.position, misfit};
  }
  nearest.misfit /= std::pow(similarity.scale * tolerance, 2);
  return nearest;
}

/// With ids, every pair. Without, each pair costs a search, so the first few points with their furthest.
std::vector<std::array<LabelledPoint, 2>> base_pairs(std::span<const LabelledPoint> points) {
  constexpr std::size_t most_searches = 3;
  std::vector<std::array<LabelledPoint, 2>> pairs;
  for (std::size_t a = 0; a + 1 < points.size(); ++a) {
    const std::span<const LabelledPoint> later = points.subspan(a + 1);
    if (points[a].id >= 0) {
      for (const LabelledPoint& other : later) pairs.push_back({points[a], other});
    } else if (a < most_searches) {
      const auto distance = [&](const LabelledPoint& other) {
        return (other.position - points[a].position).norm();
      };
      pairs.push_back({points[a], *std::ranges::max_element(later, {}, distance)});
    }
  }
  return pairs;
}

}  // namespace

Pose Similarity::operator()(const Pose& pose) const {
  const double side = mirrored ? -1 : 1;
  return compose(motion, {scale * pose.x(), side * scale * pose.y(), side * pose.z()});
}

Point Similarity::of_point(const Point& point) const {
  return (*this)(Pose(point.x(), point.y(), 0)).head<2>();
}

void for_each_pair_alignment(const std::array<LabelledPoint, 2>& pair,
                             std::span<const LabelledPoint> reference, const MatchRules& rules,
                             const std::function<bool(const Similarity&)>& visit) {
  const double length = (pair[0].position - pair[1].position).norm();
  for (const LabelledPoint& first : reference) {
    if (!may_be(pair[0], first)) continue;
    for (const LabelledPoint& second : reference) {
      if (&first == &second || !may_be(pair[1], second)) continue;
      const double other = (first.position - second.position).norm();
      const bool fits = rules.widest_scale == 1
                            ? std::abs(other - length) < rules.tolerance
                            : other > length / rules.widest_scale && other < length * rules.widest_scale;
      for (int mirrored = 0; fits && mirrored <= static_cast<int>(rules.may_mirror); ++mirrored) {
        if (!visit(fit_similarity({pair[0].position, pair[1].position},
                                  std::array{first.position, second.position}, mirrored == 1, rules)))
          return;
      }
    }
  }
}

std::optional<PointMatch> match_point_sets(std::span<const LabelledPoint> points,
                                           std::span<const LabelledPoint> reference,
                                           const MatchRules& rules) {
  constexpr double cost_of_a_mirror = 0.5;      // in outliers, so that a symmetric set is not mirrored
  std::ptrdiff_t distances_left = 500'000'000;  // about a second
  Similarity best;
  double least = std::numeric_limits<double>::infinity();
  const auto offer = [&](const Similarity& similarity) {
    double cost = similarity.mirrored ? cost_of_a_mirror : 0;
    for (auto point = points.begin(); point != points.end() && cost < least; ++point) {
      cost += std::fmin(counterpart_of(*point, reference, similarity, rules.tolerance).misfit, 1);
      distances_left -= std::ssize(reference);
    }
    if (cost < least) best = similarity;
    least = std::min(least, cost);
    return distances_left > 0;
  };
  if (rules.widest_scale == 1) offer({});
  for (const auto& pair : base_pairs(points)) for_each_pair_alignment(pair, reference, rules, offer);

  std::vector<Point> from;
  std::vector<Point> to;
  for (const LabelledPoint& point : points) {
    const Counterpart counterpart = counterpart_of(point, reference, best, rules.tolerance);
    if (!(counterpart.misfit < 1)) continue;
    from.push_back(point.position);
    to.push_back(counterpart.position);
  }
  if (from.size() < 2) return std::nullopt;
  return PointMatch{fit_similarity(from, to, best.mirrored, rules), from.size()};
}

}  // namespace slamscope
