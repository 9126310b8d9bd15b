#include <algorithm>
#include <array>
#include <limits>

#include <Eigen/LU>

#include "core/experiment/start/start_search.h"
#include "core/math/point_matching.h"
#include "core/models/kinematics.h"

namespace slamscope::start_search {
namespace {

constexpr std::size_t most_seeds = 20000;

/// Where a constraint puts its landmark, in the frame of the start.
struct Sighted {
  const Constraint* constraint;
  Vector3 value;
  double sigma;  ///< of its position [m]
};

std::vector<Sighted> place_constraints(const Problem& problem) {
  std::vector<Sighted> sighted;
  for (const Constraint& constraint : problem.constraints) {
    const Placement place = problem.sensor.place(constraint.from, constraint.measured);
    const Matrix3 covariance = place.by_pose * constraint.drift * place.by_pose.transpose() +
                               place.by_reading * place.reading_noise * place.by_reading.transpose();
    sighted.push_back({&constraint, place.value, std::sqrt(covariance.topLeftCorner<2, 2>().trace())});
  }
  return sighted;
}

/// Pairs of constraints to build on. They share no constraint, so that a few outliers cannot spoil them all.
template <typename Apart>
std::vector<std::array<Sighted, 2>> pick_pairs(std::vector<Sighted> sighted, const Apart& apart) {
  constexpr std::size_t most_pairs = 6;
  std::vector<std::array<Sighted, 2>> pairs;
  while (sighted.size() > 1 && pairs.size() < most_pairs) {
    const Sighted first = sighted.front();
    sighted.erase(sighted.begin());
    const auto second = std::max_element(
        sighted.begin(), sighted.end(),
        [&](const Sighted& a, const Sighted& b) { return apart(first, a) < apart(first, b); });
    if (apart(first, *second) < 1) continue;
    pairs.push_back({first, *second});
    sighted.erase(second);
  }
  return pairs;
}

/// Calls `visit` for each two landmarks that the pair may be of.
template <typename Visit>
void for_landmark_pairs(const Problem& problem, const std::array<Sighted, 2>& pair, const Seeds& seeds,
                        const Visit& visit) {
  for (const TrueLandmark& a : problem.landmarks_for(*pair[0].constraint)) {
    if (seeds.poses.size() >= most_seeds) return;
    for (const TrueLandmark& b : problem.landmarks_for(*pair[1].constraint)) {
      if (&a != &b) visit(a.value, b.value);
    }
  }
}

void seed_from_points(const Problem& problem, Seeds& seeds) {
  const auto in_sigmas = [](const Sighted& a, const Sighted& b) {
    const bool same_id = a.constraint->id != no_id && a.constraint->id == b.constraint->id;
    return same_id ? 0 : (a.value - b.value).head<2>().norm() / (4 * std::hypot(a.sigma, b.sigma) + 1e-9);
  };
  std::vector<LabelledPoint> map;
  map.reserve(problem.map.size());
  for (const TrueLandmark& landmark : problem.map) map.push_back({landmark.value.head<2>(), landmark.id});
  for (const auto& [a, b] : pick_pairs(place_constraints(problem), in_sigmas)) {
    const double slack = a.constraint->id != no_id
                             ? std::numeric_limits<double>::infinity()
                             : 3 * std::hypot(a.sigma, b.sigma) + (a.value - b.value).head<2>().norm() / 20;
    for_each_pair_alignment({{{a.value.head<2>(), a.constraint->id}, {b.value.head<2>(), b.constraint->id}}},
                            map, {slack}, [&](const Similarity& way) {
                              seeds.poses.push_back(way.motion);
                              return seeds.poses.size() < most_seeds;
                            });
  }
}

void seed_from_tags(const Problem& problem, Seeds& seeds) {
  constexpr std::size_t most_tags = 8;
  std::vector<Sighted> sighted = place_constraints(problem);
  sighted.resize(std::min(sighted.size(), most_tags), sighted.front());
  for (const Sighted& tag : sighted) {
    for (const TrueLandmark& landmark : problem.landmarks_for(*tag.constraint)) {
      if (seeds.poses.size() < most_seeds)
        seeds.poses.push_back(compose(landmark.value, between(tag.value, Pose::Zero())));
    }
  }
}

void seed_from_walls(const Problem& problem, Seeds& seeds) {
  const auto crossing = [](const Sighted& a, const Sighted& b) {
    return std::abs(std::sin(a.value[1] - b.value[1])) / 0.3;
  };
  for (const auto& pair : pick_pairs(place_constraints(problem), crossing)) {
    for_landmark_pairs(problem, pair, seeds, [&](const Vector3& a, const Vector3& b) {
      for (const double side : {1.0, -1.0}) {  // from which the first wall is seen
        const double heading = a[1] - pair[0].value[1] + (side > 0 ? 0 : pi);
        const double facing = std::cos(heading + pair[1].value[1] - b[1]);
        if (std::abs(facing) < std::cos(0.2)) continue;
        Matrix2 normals;
        normals << direction(a[1]).transpose(), direction(b[1]).transpose();
        const Point position =
            normals.inverse() *
            Point(a[0] - side * pair[0].value[0], b[0] - std::copysign(1.0, facing) * pair[1].value[0]);
        if (position.allFinite()) seeds.poses.emplace_back(position.x(), position.y(), wrap(heading));
      }
    });
  }
}

/// Over the landmarks that may have been seen, and as far around them as the robot may have been.
void seed_on_a_grid(const Problem& problem, Seeds& seeds) {
  Point low = Point::Constant(std::numeric_limits<double>::infinity());
  Point high = -low;
  double margin = 0;
  for (const Constraint& constraint : problem.constraints) {
    for (const TrueLandmark& landmark : problem.landmarks_for(constraint)) {
      low = low.cwiseMin(landmark.value.head<2>());
      high = high.cwiseMax(landmark.value.head<2>());
    }
    margin = std::max(margin, constraint.from.head<2>().norm() +
                                  (problem.sensor.reads_range() ? constraint.measured.value[0] : 0));
  }
  if (!low.allFinite()) return;
  const bool named = problem.constraints.front().id != no_id;
  margin = named ? std::max(margin, (high - low).norm() / 2) : (high - low).norm() / 10;
  const int cells = named ? 6 : 16;
  const int headings = named ? 8 : 16;
  const Point cell = ((high - low).array() + 2 * margin) / cells;
  for (int i = 0; i < cells * cells * headings; ++i) {
    const int column = i % cells;
    const int row = i / cells % cells;
    const int heading = i / (cells * cells);
    seeds.poses.emplace_back(low.x() - margin + (column + 0.5) * cell.x(),
                             low.y() - margin + (row + 0.5) * cell.y(), wrap(2 * pi * heading / headings));
  }
  seeds.spread = variances(cell.x() / 3, cell.y() / 3, 2 * pi / headings / 3);
}

}  // namespace

Seeds seeds_for(const Problem& problem) {
  Seeds seeds;
  if (problem.constraints.empty()) return seeds;
  const LandmarkKind kind = problem.sensor.landmark_kind();
  if (problem.sensor.size() < landmark_size(kind)) {
    seed_on_a_grid(problem, seeds);
  } else if (kind == LandmarkKind::tag) {
    seed_from_tags(problem, seeds);
  } else if (kind == LandmarkKind::wall) {
    seed_from_walls(problem, seeds);
  } else {
    seed_from_points(problem, seeds);
  }
  return seeds;
}

}  // namespace slamscope::start_search
