#include <map>

#include "core/metrics/map_alignment.h"
#include "core/metrics/summary.h"

namespace slamscope {
namespace {

LandmarkError compare(LandmarkKind kind, const LandmarkEstimate& estimate, const TrueLandmark& truth) {
  LandmarkError error{estimate.id,  estimate.value,
                      truth.value,  (estimate.value - truth.value).head<2>().norm(),
                      std::nullopt, kind};
  if (kind == LandmarkKind::tag) error.angle = std::abs(wrap(estimate.value.z() - truth.value.z()));
  if (kind == LandmarkKind::wall) {
    const Line line{estimate.value[0], estimate.value[1]};
    const Line true_line{truth.value[0], truth.value[1]};
    const Segment stretch = estimate.extent.value_or(truth.extent.value_or(Segment{}));
    const Point middle = line.at(line.along((stretch.from + stretch.to) / 2));
    error.distance = std::abs(true_line.signed_distance(middle));
    error.angle = std::abs(wrap(2 * (line.alpha - true_line.alpha))) / 2;  // a line has no front
  }
  return error;
}

}  // namespace

std::vector<LandmarkError> landmark_errors(const Run& run, const Belief& belief) {
  std::map<int, const TrueLandmark*> by_id;
  for (const TrueLandmark& truth : run.log().landmarks) by_id[truth.id] = &truth;
  // For the nearest wall, a radian counts as much as this many metres.
  const auto separation = [](const LandmarkError& error) {
    return error.distance + 2 * error.angle.value_or(0);
  };

  std::optional<std::vector<TrueLandmark>> moved_map;
  std::vector<LandmarkError> errors;
  for (const LandmarkEstimate& estimate : belief.landmarks) {
    if (estimate.known || !estimate.confirmed || estimate.sightings == 0) continue;
    const LandmarkKind kind = run.kind_of(estimate);
    if (estimate.true_id != no_id) {
      const auto found = by_id.find(estimate.true_id);
      if (found != by_id.end()) errors.push_back(compare(kind, estimate, *found->second));
    } else {
      if (!moved_map) moved_map = true_map_in_filter_frame(run);
      std::optional<LandmarkError> nearest;
      for (const TrueLandmark& truth : *moved_map) {
        if (run.kind_of(truth) != kind) continue;
        const LandmarkError error = compare(kind, estimate, truth);
        if (!nearest || separation(error) < separation(*nearest)) nearest = error;
      }
      if (nearest) errors.push_back(*nearest);
    }
  }
  return errors;
}

}  // namespace slamscope
