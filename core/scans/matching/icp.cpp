#include "core/scans/matching/icp.h"

#include <algorithm>

#include <Eigen/Eigenvalues>

#include "core/math/pose.h"
#include "core/math/pose_solver.h"

namespace slamscope::scan_match {
namespace {

/// A surfel of the scan, and its partner on the submap.
struct SurfelPair {
  Point local;        ///< in the sensor's frame
  Point target;       ///< in the submap's, like the normals
  Point scan_normal;  ///< a side with no normal has the other's; both are zero if neither has one
  Point map_normal;
  Point normal;  ///< their mean
};

void find_pairs(const Submap& submap, std::span<const Surfel> scan, const Pose& pose, double reach,
                std::vector<SurfelPair>& pairs) {
  pairs.clear();
  const Eigen::Matrix2f turn = rotation(pose.z()).cast<float>();
  const Vector2f shift = pose.head<2>().cast<float>();
  for (const Surfel& local : scan) {
    const Surfel moved{turn * local.point + shift, turn * local.normal, local.is_flat};
    const Surfel* const partner = submap.nearest(moved, static_cast<float>(reach));
    if (partner == nullptr) continue;
    const Vector2f none = Vector2f::Zero();
    const Vector2f of_map = partner->is_flat ? partner->normal : moved.is_flat ? moved.normal : none;
    const Vector2f of_scan = moved.is_flat ? moved.normal : of_map;
    pairs.push_back({local.point.cast<double>(), partner->point.cast<double>(), of_scan.cast<double>(),
                     of_map.cast<double>(), (of_scan + of_map).normalized().cast<double>()});
  }
}

/// Calls `visit` with each pair, its arm from the sensor, its offset, its distance² and its Cauchy weight.
template <typename Visit>
void for_each_residual(std::span<const SurfelPair> pairs, const Pose& pose, double scale,
                       const Visit& visit) {
  const Matrix2 turn = rotation(pose.z());
  for (const SurfelPair& pair : pairs) {
    const Point arm = turn * pair.local;
    const Point offset = arm + pose.head<2>() - pair.target;
    const double across = pair.normal.dot(offset);
    const double squared = pair.normal.isZero(0) ? offset.squaredNorm() : across * across;
    visit(pair, arm, offset, squared, scale * scale / (scale * scale + squared));
  }
}

Vector3 across_line(const Point& arm, const Point& normal) {
  return {normal.x(), normal.y(), normal.dot(perpendicular(arm))};
}

/// What one surfel tells [1/m²].
double information_of_one(std::size_t surfels, const Settings& settings) {
  return std::min(1.0, settings.constants.independent_points / static_cast<double>(surfels)) /
         (settings.noise.point * settings.noise.point);
}

/// The covariance and the overlap at the final pose.
///
/// Noise in the normals would fake information along a corridor. The scan's and the submap's noise are
/// independent, so it cancels in Σ w·J(scan normal)·J(submap normal)ᵀ; what chance leaves is taken off.
Alignment assess_alignment(std::span<const SurfelPair> pairs, std::size_t surfels, const Pose& pose,
                           const Settings& settings) {
  constexpr double inlier_scales = 1.6;
  constexpr double open_sigma = 10;  // of a direction that nothing fixes [m]
  const Constants& constants = settings.constants;
  Matrix3 information = Matrix3::Zero();
  double inliers = 0;
  double weights = 1e-9;
  double squared_arms = 1e-9;
  for_each_residual(
      pairs, pose, constants.cauchy_scale,
      [&](const SurfelPair& pair, const Point& arm, const Point&, double squared, double weight) {
        if (pair.normal.isZero(0)) {
          weight *= constants.corner_weight;
          for (const Point& axis : {Point(1, 0), Point(0, 1)})
            information += weight * across_line(arm, axis) * across_line(arm, axis).transpose();
        } else {
          information +=
              weight * across_line(arm, pair.scan_normal) * across_line(arm, pair.map_normal).transpose();
        }
        inliers += squared < std::pow(inlier_scales * constants.cauchy_scale, 2) ? 1 : 0;
        weights += weight;
        squared_arms += weight * arm.squaredNorm();
      });

  // A turn is measured by how far it moves the typical point, so that the three axes can be compared.
  const Eigen::DiagonalMatrix<double, 3> to_turn(1, 1, std::sqrt(weights / squared_arms));
  Eigen::SelfAdjointEigenSolver<Matrix3> axes;
  axes.computeDirect(to_turn * ((information + information.transpose()) / 2) * to_turn);
  const Matrix3 directions = to_turn * axes.eigenvectors();
  const auto covariance_without = [&](double false_pairs) {
    const Vector3 sure =
        (axes.eigenvalues().array() - constants.information_floor * weights - false_pairs).max(0);
    const Vector3 variances =
        (sure.array() * information_of_one(surfels, settings) + 1 / (open_sigma * open_sigma)).inverse();
    Matrix3 covariance = directions * variances.asDiagonal() * directions.transpose();
    covariance.diagonal() += Vector3(settings.noise.xy, settings.noise.xy, settings.noise.theta).cwiseAbs2();
    return covariance;
  };
  return {{pose.x(), pose.y(), wrap(pose.z())},
          covariance_without(0),
          inliers / static_cast<double>(surfels),
          covariance_without(constants.false_pairs)};
}

}  // namespace

double Alignment::distance_from(const Pose& guess, const Matrix3& of_guess) const {
  const Vector3 innovation = pose_difference(pose, guess);
  return innovation.dot((covariance + of_guess).inverse() * innovation);
}

Alignment align_scan(const Submap& submap, std::span<const Surfel> scan, const Pose& guess,
                     const Matrix3& of_guess, const Settings& settings) {
  constexpr int most_pairings = 12;
  constexpr int steps_per_pairing = 2;  // a step is far cheaper than finding the pairs
  constexpr double coarse_factor = 3;   // on the Cauchy scale, until the pose has nearly settled
  constexpr double typical_arm = 3;     // [m]
  const Constants& constants = settings.constants;
  const std::size_t surfels = std::max<std::size_t>(scan.size(), 1);
  const Matrix3 prior = Eigen::LLT<Matrix3>(of_guess).matrixL().solve(Matrix3::Identity());
  thread_local std::vector<SurfelPair> pairs;
  Pose pose = guess;

  const auto step = [&](double scale) {
    PoseSolver solver;
    solver.add(prior * (pose - guess), prior, 1 / information_of_one(surfels, settings));
    for_each_residual(
        pairs, pose, scale,
        [&](const SurfelPair& pair, const Point& arm, const Point& offset, double, double weight) {
          if (!pair.normal.isZero(0))
            return solver.add_point_to_line(arm, pair.normal, pair.normal.dot(offset), weight);
          solver.add_point_to_line(arm, {1, 0}, offset.x(), weight * constants.corner_weight);
          solver.add_point_to_line(arm, {0, 1}, offset.y(), weight * constants.corner_weight);
        });
    pose += solver.step();
  };
  bool is_coarse = true;
  for (int pairing = 0; pairing < most_pairings; ++pairing) {
    const Pose before = pose;
    find_pairs(submap, scan, pose, constants.pairing_reach * (is_coarse ? 1 : 0.6), pairs);
    for (int i = 0; i < steps_per_pairing; ++i)
      step(constants.cauchy_scale * (is_coarse ? coarse_factor : 1));
    const double moved = (pose - before).head<2>().norm() + typical_arm * std::abs(pose.z() - before.z());
    if (!is_coarse && moved < constants.cauchy_scale / 10) break;
    is_coarse &= moved > constants.cauchy_scale / 2 && 2 * pairing < most_pairings;
  }
  return assess_alignment(pairs, surfels, pose, settings);
}

}  // namespace slamscope::scan_match
