#include "core/association/candidates.h"

#include <limits>

#include "core/association/wall_extent.h"
#include "core/filter/small_algebra.h"

namespace slamscope {
namespace {

Candidate pair_up(int sighting, const LandmarkEntry& landmark, const Measurement& innovation,
                  const Matrix3& projected, int size) {
  const Whitening S(projected + innovation.noise, size);
  return {sighting, &landmark,
          S.positive() ? S.squared_distance(innovation.value) : std::numeric_limits<double>::infinity(),
          S.determinant};
}

/// Rules out a landmark that is too far for even the longest range of the frame. It never rules out a pairing
/// within the gate, because it overstates the range's variance: the sigmas of robot, lever and landmark are
/// added.
class RangeGate {
 public:
  RangeGate(const Scene& scene, double gate) : scene_(scene), sigmas_(std::sqrt(gate)) {
    const Matrix3& P = scene.state.pose_covariance();
    const double lever = (scene.sensor_pose - scene.state.pose()).head<2>().norm();
    const double sensor_sigma = std::sqrt(std::abs(P(0, 0) + P(1, 1))) + lever * std::sqrt(std::abs(P(2, 2)));
    for (const Measurement& measured : scene.measurements) {
      reach_ =
          std::max(reach_, measured.value[0] + sigmas_ * (sensor_sigma + std::sqrt(measured.noise(0, 0))));
    }
  }

  [[nodiscard]] bool rules_out(const LandmarkEntry& landmark, const Vector3& value) const {
    const double beyond = (value - scene_.sensor_pose).head<2>().norm() - reach_;
    if (!(beyond > 0)) return false;
    return landmark.row == no_row ||
           beyond * beyond > sigmas_ * sigmas_ * scene_.state.map().variance_bound(landmark.row);
  }

 private:
  const Scene& scene_;
  double sigmas_;
  double reach_ = 0;
};

}  // namespace

bool wall_reaches(const Scene& scene, const Candidate& candidate, double wall_gap) {
  const LandmarkEntry& wall = *candidate.landmark;
  if (!wall.reach) return true;
  const Vector3 value = wall.value(scene.state);
  const Point along = perpendicular(direction(value[1]));
  const double variance = along.dot(scene.state.pose_covariance().topLeftCorner<2, 2>() * along);
  const Segment seen = seen_stretch(scene.sensor_pose, scene.sightings[candidate.sighting]);
  return gap_along(value, seen, *wall.reach) <= wall_gap + 3 * std::sqrt(std::abs(variance));
}

Candidate pairing(const Scene& scene, int sighting, const LandmarkEntry& landmark) {
  const auto expected = scene.sensor.expect(scene.state.pose(), landmark.value(scene.state));
  if (!expected) return {sighting, &landmark, std::numeric_limits<double>::infinity()};
  return pair_up(sighting, landmark, scene.sensor.innovation(scene.measurements[sighting], expected->value),
                 scene.state.marginal(landmark.row).project(expected->by_pose, expected->by_landmark),
                 scene.sensor.size());
}

std::vector<Candidate> find_candidates(const Scene& scene, double gate) {
  std::vector<Candidate> candidates;
  const bool reads_range = scene.sensor.reads_range();
  const int size = scene.sensor.size();
  const LandmarkKind kind = scene.sensor.landmark_kind();
  const RangeGate range_gate(scene, gate);
  for (const LandmarkEntry& landmark : scene.book.entries()) {
    if (!landmark.is(kind)) continue;
    const Vector3 value = landmark.value(scene.state);
    if (reads_range && range_gate.rules_out(landmark, value)) continue;
    const auto expected = scene.sensor.expect(scene.state.pose(), value);
    if (!expected) continue;
    const Matrix3 projected =
        scene.state.marginal(landmark.row).project(expected->by_pose, expected->by_landmark);
    for (int i = 0; i < static_cast<int>(scene.measurements.size()); ++i) {
      const Measurement innovation = scene.sensor.innovation(scene.measurements[i], expected->value);
      // No distance is less than that of one component alone.
      const Vector3 variances = projected.diagonal() + innovation.noise.diagonal();
      if ((innovation.value.cwiseAbs2().array() > gate * variances.array()).any()) continue;
      const Candidate candidate = pair_up(i, landmark, innovation, projected, size);
      if (candidate.distance <= gate && std::isfinite(candidate.distance)) candidates.push_back(candidate);
    }
  }
  std::stable_sort(candidates.begin(), candidates.end(), [](const Candidate& a, const Candidate& b) {
    return a.sighting != b.sighting ? a.sighting < b.sighting : a.distance < b.distance;
  });
  return candidates;
}

}  // namespace slamscope
