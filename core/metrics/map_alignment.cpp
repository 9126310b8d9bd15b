#include "core/metrics/map_alignment.h"

#include <algorithm>

#include "core/math/alignment.h"
#include "core/math/point_matching.h"
#include "core/metrics/wall_alignment.h"
#include "core/parameters/keys.h"

namespace slamscope {
namespace {

// Each of these gives the motion from the true map's frame into the filter's.

std::optional<Pose> motion_by_ids(const Run& run) {
  std::vector<Point> truths;
  std::vector<Point> estimates;
  for (const TrueLandmark& truth : run.log().landmarks) {
    const auto found = std::ranges::find(run.last.landmarks, truth.id, &LandmarkEstimate::true_id);
    if (found == run.last.landmarks.end() || run.kind_of(truth) == LandmarkKind::wall) continue;
    truths.emplace_back(truth.value.head<2>());
    estimates.emplace_back(found->value.head<2>());
  }
  return truths.size() < 2 ? std::nullopt : std::optional(align(truths, estimates));
}

std::optional<Pose> motion_by_shape(const Run& run) {
  constexpr std::size_t most_mapped = 30;  // the most often seen
  constexpr double tolerance = 0.3;        // [m]
  std::vector<LandmarkEstimate> mapped = run.last.landmarks;
  std::erase_if(mapped, [&](const LandmarkEstimate& landmark) {
    return !landmark.confirmed || run.kind_of(landmark) == LandmarkKind::wall ||
           landmark.kind == LandmarkKind::keyframe;
  });
  std::ranges::stable_sort(mapped, std::greater(), &LandmarkEstimate::sightings);
  mapped.resize(std::min(mapped.size(), most_mapped));
  std::vector<LabelledPoint> points;
  std::vector<LabelledPoint> truths;
  points.reserve(mapped.size());
  for (const LandmarkEstimate& landmark : mapped) points.push_back({landmark.value.head<2>()});
  for (const TrueLandmark& truth : run.log().landmarks) {
    if (run.kind_of(truth) != LandmarkKind::wall) truths.push_back({truth.value.head<2>()});
  }
  const auto match = match_point_sets(points, truths, {tolerance});
  if (!match || match->inliers <= std::max<std::size_t>(2, std::min(points.size(), truths.size()) / 2))
    return std::nullopt;
  return between(match->similarity.motion, Pose::Zero());
}

std::optional<Pose> motion_of_walls(const Run& run) {
  const std::optional<WallAlignment> aligned = align_walls(run);
  return aligned ? std::optional(between(aligned->motion, Pose::Zero())) : std::nullopt;
}

void move_wall(const Pose& motion, TrueLandmark& wall) {
  wall.value[1] = wrap(wall.value[1] + motion.z());
  wall.value[0] += direction(wall.value[1]).dot(motion.head<2>());
  if (wall.extent)
    wall.extent = Segment{to_world(motion, wall.extent->from), to_world(motion, wall.extent->to)};
}

}  // namespace

std::vector<TrueLandmark> true_map_in_filter_frame(const Run& run) {
  std::vector<TrueLandmark> landmarks = run.log().landmarks;
  if (run.log().map_shares_frame || run.parameters()[key::filter::task] == Task::localization)
    return landmarks;
  std::optional<Pose> motion = motion_by_ids(run);
  if (!motion) motion = motion_by_shape(run);
  if (!motion) motion = motion_of_walls(run);
  if (!motion) return {};
  for (TrueLandmark& truth : landmarks) {
    if (run.kind_of(truth) == LandmarkKind::wall) {
      move_wall(*motion, truth);
    } else {
      truth.value = compose(*motion, truth.value);
    }
  }
  return landmarks;
}

}  // namespace slamscope
