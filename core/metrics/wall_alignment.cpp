#include "core/metrics/wall_alignment.h"

#include <algorithm>
#include <array>
#include <limits>

#include "core/math/pose_solver.h"

namespace slamscope {
namespace {

struct SampledWall {
  std::array<Point, 5> points;  ///< evenly along what was seen
  Line line;
  int true_id = no_id;

  [[nodiscard]] double length() const { return (points.back() - points.front()).norm(); }
};

struct ReferenceWall {
  int id = no_id;
  Line line;
  Point normal;
  double from = -std::numeric_limits<double>::infinity();  ///< Line::along [m]
  double to = std::numeric_limits<double>::infinity();

  [[nodiscard]] double across(const Point& point) const { return normal.dot(point) - line.r; }
  [[nodiscard]] double distance(const Point& point) const {
    const double along = perpendicular(normal).dot(point);
    return Point(across(point), along - std::clamp(along, from, to)).norm();
  }
};

/// The mapped walls under one motion, each against the true wall that it then stands for.
struct WallFit {
  double distance = 0;  ///< from the true stretches, summed over the points [m]
  double across = 0;    ///< from their lines, likewise
  Pose improved = Pose::Zero();
};

WallFit fit_walls(std::span<const SampledWall> walls, std::span<const ReferenceWall> references,
                  const Pose& motion) {
  WallFit fit;
  PoseSolver solver;
  const Matrix2 turn = rotation(motion.z());
  for (SampledWall wall : walls) {
    for (Point& point : wall.points) point = motion.head<2>() + turn * point;
    const Point normal = direction(wall.line.alpha + motion.z());
    const ReferenceWall* nearest = &references.front();
    double least = std::numeric_limits<double>::infinity();
    for (const ReferenceWall& reference : references) {
      if (wall.true_id != no_id && wall.true_id != reference.id) continue;
      // A short wall lies near a wall across its end too, so a radian counts as two metres at each point.
      double sum = 2 * 5 * std::abs(perpendicular(reference.normal).dot(normal));
      for (const Point& point : wall.points) sum += reference.distance(point);
      if (sum < least) nearest = &reference;
      least = std::min(least, sum);
    }
    fit.distance += least;
    for (const Point& point : wall.points) {
      solver.add_point_to_line(point - motion.head<2>(), nearest->normal, nearest->across(point));
      fit.across += std::abs(nearest->across(point));
    }
  }
  constexpr double damping = 1e-6;  // parallel walls leave one direction free
  fit.improved = motion + solver.step(damping);
  return fit;
}

/// The motions that lay the longest wall, and the longest across it, on any two true walls at the same angle.
std::vector<Pose> corner_motions(std::span<const SampledWall> walls,
                                 std::span<const ReferenceWall> references) {
  const Line a = std::ranges::max_element(walls, {}, &SampledWall::length)->line;
  const Line b = std::ranges::max_element(walls, {}, [&](const SampledWall& wall) {
                   return wall.length() * std::abs(std::sin(wall.line.alpha - a.alpha));
                 })->line;
  const auto meeting = [](const Line& first, const Line& second) {
    return first.at((second.r - first.r * std::cos(second.alpha - first.alpha)) /
                    std::sin(second.alpha - first.alpha));
  };
  std::vector<Pose> motions;
  if (std::abs(std::sin(b.alpha - a.alpha)) < 0.3) return motions;
  for (const ReferenceWall& first : references) {
    for (const ReferenceWall& second : references) {
      const double turn = first.line.alpha - a.alpha;
      if (std::abs(std::sin(second.line.alpha - b.alpha - turn)) > 0.15) continue;
      for (const double angle : {turn, turn + pi}) {
        const Point shift = meeting(first.line, second.line) - rotation(angle) * meeting(a, b);
        motions.emplace_back(shift.x(), shift.y(), angle);
      }
    }
  }
  return motions;
}

}  // namespace

std::optional<WallAlignment> align_walls(std::span<const LandmarkEstimate> mapped,
                                         std::span<const TrueLandmark> truth) {
  constexpr std::size_t most_to_search = 50;  // the search costs the cube of the true walls
  std::vector<ReferenceWall> references;
  for (const TrueLandmark& wall : truth) {
    ReferenceWall& reference = references.emplace_back(
        ReferenceWall{wall.id, {wall.value[0], wall.value[1]}, direction(wall.value[1])});
    if (!wall.extent) continue;
    std::tie(reference.from, reference.to) =
        std::minmax({reference.line.along(wall.extent->from), reference.line.along(wall.extent->to)});
  }
  std::vector<SampledWall> walls;
  for (const LandmarkEstimate& wall : mapped) {
    if (wall.known || !wall.confirmed || !wall.extent) continue;
    const bool is_named = std::ranges::find(truth, wall.true_id, &TrueLandmark::id) != truth.end();
    SampledWall& sampled =
        walls.emplace_back(SampledWall{{}, {wall.value[0], wall.value[1]}, is_named ? wall.true_id : no_id});
    for (int i = 0; i < 5; ++i)
      sampled.points[i] = wall.extent->from + (i + 0.5) / 5 * (wall.extent->to - wall.extent->from);
  }
  if (walls.size() < 3 || references.empty()) return std::nullopt;

  const auto settled = [&](const Pose& start) {
    WallFit fit{.improved = start};
    for (int round = 0; round < 10; ++round) fit = fit_walls(walls, references, fit.improved);
    return fit;
  };
  WallFit best = settled(Pose::Zero());
  if (walls.front().true_id == no_id && references.size() <= most_to_search) {
    // Walls a step apart trap a fit, so several of the most promising are followed to their end.
    constexpr std::size_t most_followed = 16;
    std::vector<WallFit> corners;
    for (const Pose& motion : corner_motions(walls, references))
      corners.push_back(fit_walls(walls, references, motion));
    std::ranges::stable_sort(corners, {}, &WallFit::distance);
    corners.resize(std::min(corners.size(), most_followed));
    for (const WallFit& corner : corners) {
      if (const WallFit fit = settled(corner.improved); fit.distance < best.distance) best = fit;
    }
  }
  return WallAlignment{best.improved, best.across / static_cast<double>(5 * walls.size())};
}

std::optional<WallAlignment> align_walls(const Run& run) {
  const auto walls_among = [&](auto landmarks) {
    std::erase_if(landmarks,
                  [&](const auto& landmark) { return run.kind_of(landmark) != LandmarkKind::wall; });
    return landmarks;
  };
  return align_walls(walls_among(run.last.landmarks), walls_among(run.log().landmarks));
}

}  // namespace slamscope
