#pragma once

#include <span>
#include <vector>

#include "core/association/landmark_book.h"

namespace slamscope {

/// A frame's sightings, beside the prediction that they are judged against.
struct Scene {
  const State& state;
  const SensorModel& sensor;
  const LandmarkBook& book;
  std::span<const Sighting> sightings;
  std::span<const Measurement> measurements;  ///< one for each sighting
  Pose sensor_pose;
};

/// A landmark that a sighting might be of.
struct Candidate {
  int sighting = 0;
  const LandmarkEntry* landmark = nullptr;
  double distance = 0;     ///< squared Mahalanobis
  double determinant = 1;  ///< of S
};

/// One pairing; its distance is infinite where it is undefined.
[[nodiscard]] Candidate pairing(const Scene& scene, int sighting, const LandmarkEntry& landmark);

/// Every pairing within `gate`, by sighting and then by distance.
[[nodiscard]] std::vector<Candidate> find_candidates(const Scene& scene, double gate);

/// Whether a wall comes to within `wall_gap` of the stretch that was seen. True for any other landmark.
[[nodiscard]] bool wall_reaches(const Scene& scene, const Candidate& candidate, double wall_gap);

}  // namespace slamscope
