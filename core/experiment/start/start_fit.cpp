#include <algorithm>
#include <limits>

#include <Eigen/LU>

#include "core/experiment/start/start_search.h"
#include "core/filter/small_algebra.h"
#include "core/models/mounting.h"

namespace slamscope::start_search {
namespace {

constexpr double tail_freedom = 4;        // of Student's t, so that an outlier cannot outweigh the rest
constexpr double agreeing_distance = 25;  // 5σ, as the sigmas are seldom right yet
constexpr double hopeless_distance = 1e4;

/// A constraint against the landmark that it fits best, whitened.
struct Residual {
  double distance = hopeless_distance;
  Vector3 value = Vector3::Zero();
  Matrix3 by_start = Matrix3::Zero();
  int landmark = no_id;
};

Residual best_residual(const Problem& problem, const Constraint& constraint, const Pose& start,
                       const Matrix3& spread) {
  const SensorModel& sensor = problem.sensor;
  const MountedPose robot(start, constraint.from);
  Matrix3 into_world = Matrix3::Identity();
  into_world.topLeftCorner<2, 2>() = rotation(start.z());
  const Matrix3 drift = into_world * constraint.drift * into_world.transpose();

  // On a large map, testing the distance first saves nearly all the algebra.
  double reach = std::numeric_limits<double>::infinity();
  Point centre = robot.pose.head<2>();
  if (constraint.id == no_id && sensor.size() > 1 && sensor.landmark_kind() != LandmarkKind::wall) {
    centre = sensor.place(robot.pose, constraint.measured).value.head<2>();
    reach = 1 + (centre - start.head<2>()).norm() / 2;
  }

  Residual best;
  for (const TrueLandmark& landmark : problem.landmarks_for(constraint)) {
    if ((landmark.value.head<2>() - centre).squaredNorm() > reach * reach) continue;
    const auto expected = sensor.expect(robot.pose, landmark.value);
    if (!expected) continue;
    const Measurement innovation = sensor.innovation(constraint.measured, expected->value);
    Matrix3 H = expected->by_pose;
    robot.chain(H);
    const Whitening S(innovation.noise + expected->by_pose * drift * expected->by_pose.transpose() +
                          H * spread * H.transpose(),
                      sensor.size());
    if (!S.positive()) continue;
    const double distance = S.squared_distance(innovation.value);
    if (distance < best.distance || (constraint.id != no_id && std::isfinite(distance)))
      best = {distance, S.inverse * innovation.value, S.inverse * H, landmark.id};
  }
  return best;
}

}  // namespace

std::span<const TrueLandmark> Problem::landmarks_for(const Constraint& constraint) const {
  if (constraint.id == no_id) return map;
  const auto first = std::partition_point(map.begin(), map.end(),
                                          [&](const TrueLandmark& l) { return l.id < constraint.id; });
  return {first, first != map.end() && first->id == constraint.id ? first + 1 : first};
}

Fit fit_at(const Problem& problem, const Pose& start, const Matrix3& spread) {
  Fit fit{.pose = start};
  std::vector<int> landmarks;
  const double exponent = tail_freedom + problem.sensor.size();
  for (const Constraint& constraint : problem.constraints) {
    const Residual residual = best_residual(problem, constraint, start, spread);
    fit.cost += exponent * std::log1p(residual.distance / tail_freedom);
    const double weight = exponent / (tail_freedom + residual.distance);
    fit.solver.add(residual.value, -residual.by_start, weight);
    if (residual.distance < agreeing_distance) landmarks.push_back(residual.landmark);
  }
  fit.agreeing = static_cast<int>(landmarks.size());
  std::sort(landmarks.begin(), landmarks.end());
  fit.landmarks = static_cast<int>(std::unique(landmarks.begin(), landmarks.end()) - landmarks.begin());
  return fit;
}

Fit refine(const Problem& problem, const Pose& seed, Matrix3 spread) {
  constexpr int most_steps = 25;
  constexpr int steps_with_spread = 8;
  constexpr double damping = 1e-4;  // for directions that the constraints do not fix
  Pose pose = seed;
  for (int i = 0; i < most_steps; ++i) {
    const Fit fit = fit_at(problem, pose, spread);
    const Vector3 step = fit.solver.step(damping);
    if (!step.allFinite()) break;
    pose += step / std::max(1.0, 2 * std::abs(step.z()));
    if (spread.isZero(0) && -step.dot(fit.solver.gradient()) < 1e-4) break;
    spread *= i < steps_with_spread ? 0.25 : 0;
  }
  return fit_at(problem, {pose.x(), pose.y(), wrap(pose.z())}, Matrix3::Zero());
}

}  // namespace slamscope::start_search
