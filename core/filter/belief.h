#pragma once

#include <optional>
#include <vector>

#include "core/log/log.h"
#include "core/models/sensor_model.h"

namespace slamscope {

struct LandmarkEstimate {
  int id = no_id;                   ///< the log's id under known association, else a serial number
  int true_id = no_id;              ///< of the sighting that made it, where the log says
  Vector3 value = Vector3::Zero();  ///< point (x, y, 0), tag (x, y, φ) or wall (r, α, 0)
  Matrix3 covariance = Matrix3::Zero();
  int sightings = 0;
  bool confirmed = true;
  bool known = false;                               ///< part of a given map, and not estimated
  std::optional<Segment> extent;                    ///< walls: the stretch seen so far
  std::optional<LandmarkKind> kind = std::nullopt;  ///< empty: what the first stream sees
};

/// A parameter that the filter carries as a state.
struct LearnedEstimate {
  std::string parameter;
  double value = 0;
  double sigma = 0;
};

struct Gaussian2 {
  Point mean = Point::Zero();
  Matrix2 covariance = Matrix2::Zero();
  double weight = 1;
};

/// A landmark seen by bearing or range alone, and not placed yet.
struct PendingEstimate {
  int id = no_id;
  Pose sensor = Pose::Zero();  ///< where it was last seen from
  bool is_ray = true;          ///< else a ring
  double reading = 0;          ///< that bearing [rad] or range [m]
  std::vector<Gaussian2> hypotheses;
  int stream = 0;
};

/// What the filter believes at one moment, without the cross-covariances.
struct Belief {
  Pose pose = Pose::Zero();
  Matrix3 covariance = Matrix3::Zero();
  std::vector<LandmarkEstimate> landmarks;
  std::vector<PendingEstimate> pending;
  std::shared_ptr<const LandmarkNames> names = nullptr;  ///< where the ids are the log's, and it has names
  std::vector<LearnedEstimate> learned = {};

  [[nodiscard]] std::string name_of(int id) const { return names ? names->of(id) : std::to_string(id); }
  [[nodiscard]] const LandmarkEstimate* find(int id) const {
    for (const LandmarkEstimate& landmark : landmarks) {
      if (landmark.id == id) return &landmark;
    }
    return nullptr;
  }
};

}  // namespace slamscope
