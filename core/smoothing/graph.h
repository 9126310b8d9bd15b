#pragma once

#include "core/models/sensor_model.h"
#include "core/run/run.h"

// A run as a least-squares problem: the poses and landmarks, and every reading that ties them.
namespace slamscope::smoothing {

inline constexpr std::size_t no_variable = -1;

struct Variable {
  Vector3 value = Vector3::Zero();
  bool is_fixed = false;
  int size = 3;
};

/// The odometry between two poses, added up.
struct OdometryEdge {
  std::size_t to = 0;  ///< from the pose before
  Pose step = Pose::Zero();
  Matrix3 whitening = Matrix3::Identity();
};

/// A sighting, or with no landmark a fix or a compass reading.
struct Observation {
  std::size_t pose = 0;
  std::size_t landmark = no_variable;
  std::shared_ptr<const SensorModel> sensor;
  Measurement measured;
  bool was_xy = false;  ///< so its noise is Gaussian in the plane, not in range and bearing
};

/// What was known of the start, or of a landmark on a prior map.
struct Prior {
  std::size_t landmark = no_variable;
  Vector3 value = Vector3::Zero();
  Matrix3 whitening = Matrix3::Identity();
  bool is_wall = false;  ///< then its second value is an angle
};

struct Graph {
  std::vector<Variable> poses;      ///< the first is the start, before any frame
  std::vector<Variable> landmarks;  ///< as in Run::last
  std::vector<OdometryEdge> odometry_edges;
  std::vector<Observation> observations;
  std::vector<Prior> priors;
  bool steps_are_in_world_axes = false;

  /// For each frame: the latest pose, and the step from there.
  std::vector<std::pair<std::size_t, Pose>> places;
  std::size_t lost_sightings = 0;  ///< of landmarks that the filter dropped or merged
  bool has_floored_noise = false;

  [[nodiscard]] Pose moved(const Pose& from, const Pose& step) const;
};

/// With the matches that the filter made, and its result as the first guess.
[[nodiscard]] Graph graph_of(const Run& run, const Progress& progress);

/// W with WᵀW = C⁻¹ over the first `size` rows. A direction with no noise gets a hundredth of the largest
/// sigma, as a solver cannot move along a constraint that is exact.
[[nodiscard]] Matrix3 whitening_of(const Matrix3& covariance, int size, bool* was_floored = nullptr);

}  // namespace slamscope::smoothing
