#include "core/metrics/map_alignment.h"

#include <algorithm>

#include "core/math/alignment.h"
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
    if (found == run.last.landmarks.end()) continue;
    truths.emplace_back(truth.value.head<2>());
    estimates.emplace_back(found->value.head<2>());
  }
  return truths.size() < 2 ? std::nullopt : std::optional(align(truths, estimates));
}

/// Tries the most often seen landmarks, two at a time, on every two true ones that are as far apart.
std::optional<Pose> motion_by_shape(const Run& run) {
  constexpr std::size_t most_true = 200;  // the search costs their cube
  constexpr std::size_t most_mapped = 30;
  constexpr std::size_t anchors = 4;
  constexpr double near = 0.3;  // [m]
  std::vector<LandmarkEstimate> mapped = run.last.landmarks;
  std::erase_if(mapped, [](const LandmarkEstimate& landmark) { return !landmark.confirmed; });
  std::ranges::stable_sort(mapped, std::greater(), &LandmarkEstimate::sightings);
  mapped.resize(std::min(mapped.size(), most_mapped));
  std::vector<Point> truths;
  for (const TrueLandmark& truth : run.log().landmarks) truths.emplace_back(truth.value.head<2>());
  if (mapped.size() < 3 || truths.size() < 3) return std::nullopt;

  std::optional<Pose> best;
  std::size_t most_paired = std::max<std::size_t>(2, std::min(mapped.size(), truths.size()) / 2);
  const auto try_motion = [&](const Pose& motion) {
    std::vector<Point> from;
    std::vector<Point> to;
    for (const LandmarkEstimate& landmark : mapped) {
      const Point place = to_local(motion, landmark.value.head<2>());
      const Point nearest =
          std::ranges::min(truths, {}, [&](const Point& p) { return (p - place).squaredNorm(); });
      if ((nearest - place).norm() > near) continue;
      from.push_back(nearest);
      to.emplace_back(landmark.value.head<2>());
    }
    if (from.size() > most_paired) best = align(from, to);
    most_paired = std::max(most_paired, from.size());
  };
  try_motion(Pose::Zero());
  for (std::size_t k = 1; k < std::min(anchors, mapped.size()) && truths.size() <= most_true; ++k) {
    const Point ends[] = {mapped[k - 1].value.head<2>(), mapped[k].value.head<2>()};
    for (const Point& a : truths) {
      for (const Point& b : truths) {
        if (most_paired < mapped.size() && std::abs((a - b).norm() - (ends[0] - ends[1]).norm()) < near)
          try_motion(align(std::vector{a, b}, ends));
      }
    }
  }
  return best;
}

std::optional<Pose> motion_of_walls(const Run& run) {
  const std::optional<WallAlignment> aligned = align_walls(run.last.landmarks, run.log().landmarks);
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
  const bool are_walls = run.landmark_kind == LandmarkKind::wall;
  std::optional<Pose> motion = are_walls ? motion_of_walls(run) : motion_by_ids(run);
  if (!motion && !are_walls) motion = motion_by_shape(run);
  if (!motion) return {};
  for (TrueLandmark& truth : landmarks) {
    if (are_walls) {
      move_wall(*motion, truth);
    } else {
      truth.value = compose(*motion, truth.value);
    }
  }
  return landmarks;
}

}  // namespace slamscope
