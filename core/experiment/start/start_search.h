#pragma once

#include <span>
#include <vector>

#include "core/math/pose_solver.h"
#include "core/models/sensor_model.h"

// The parts of the search for the start pose.
namespace slamscope::start_search {

/// A sighting, made from a pose that odometry gives relative to the start.
struct Constraint {
  Pose from;
  Matrix3 drift;  ///< the covariance of `from`
  Measurement measured;
  int id;  ///< no_id where ids are not used
};

struct Problem {
  const SensorModel& sensor;
  std::span<const TrueLandmark> map;  ///< in order of id
  std::span<const Constraint> constraints;

  /// The landmarks that a constraint may be of.
  [[nodiscard]] std::span<const TrueLandmark> landmarks_for(const Constraint& constraint) const;
};

/// Poses to search from, and how far each may be from the answer.
struct Seeds {
  std::vector<Pose> poses;
  Matrix3 spread = Matrix3::Zero();
};

/// Every pose that lays a few constraints on landmarks; a grid, where a constraint does not say where its
/// landmark is.
[[nodiscard]] Seeds seeds_for(const Problem& problem);

struct Fit {
  Pose pose = Pose::Zero();
  double cost = 0;         ///< twice the negative log likelihood, with heavy tails
  PoseSolver solver = {};  ///< at that pose
  int agreeing = 0;        ///< constraints
  int landmarks = 0;       ///< that those are of
};

/// How well the constraints fit the map from this start, allowing for `spread` in it.
[[nodiscard]] Fit fit_at(const Problem& problem, const Pose& start, const Matrix3& spread);

/// The best fit near a seed.
[[nodiscard]] Fit refine(const Problem& problem, const Pose& seed, Matrix3 spread);

}  // namespace slamscope::start_search
