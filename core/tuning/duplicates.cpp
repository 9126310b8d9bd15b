#include "core/tuning/duplicates.h"

#include <limits>
#include <map>

#include "core/math/statistics.h"

namespace slamscope::fit {
namespace {

using Frames = std::vector<std::size_t>;

bool share_a_frame(const Frames& a, const Frames& b) {
  return std::any_of(a.begin(), a.end(),
                     [&](std::size_t frame) { return std::binary_search(b.begin(), b.end(), frame); });
}

}  // namespace

DuplicateLandmarks duplicate_landmarks(const Run& run) {
  std::map<int, Frames> seen_in;
  for (std::size_t i = 0; i < run.frames.size(); ++i) {
    for (const Decision& decision : run.decisions_at(i)) {
      if (decision.outcome != Outcome::discarded) seen_in[decision.landmark].push_back(i);
    }
  }
  std::vector<const LandmarkEstimate*> landmarks;
  for (const LandmarkEstimate& landmark : run.last.landmarks) {
    if (landmark.confirmed && !landmark.known) landmarks.push_back(&landmark);
  }
  const auto apart = [](const LandmarkEstimate* a, const LandmarkEstimate* b) {
    return (a->value - b->value).head<2>().norm();
  };

  // How far apart real landmarks stand is told by those that are seen together.
  DuplicateLandmarks result;
  std::vector<double> real_spacings;
  for (const LandmarkEstimate* landmark : landmarks) {
    double nearest = std::numeric_limits<double>::infinity();
    double nearest_real = nearest;
    for (const LandmarkEstimate* other : landmarks) {
      const double distance = apart(landmark, other);
      if (other == landmark || distance >= nearest_real) continue;
      nearest = std::min(nearest, distance);
      if (share_a_frame(seen_in[landmark->id], seen_in[other->id])) nearest_real = distance;
    }
    if (std::isfinite(nearest)) result.spacing.emplace_back(landmark->id, nearest);
    if (std::isfinite(nearest_real)) real_spacings.push_back(nearest_real);
  }
  if (2 * real_spacings.size() < landmarks.size() || real_spacings.empty()) return result;
  const double too_close = *median(std::move(real_spacings)) / 4;

  for (std::size_t i = 0; i < landmarks.size(); ++i) {
    for (std::size_t k = 0; k < i; ++k) {
      if (apart(landmarks[i], landmarks[k]) > too_close ||
          share_a_frame(seen_in[landmarks[i]->id], seen_in[landmarks[k]->id]))
        continue;
      result.pairs.emplace_back(landmarks[k]->id, landmarks[i]->id);
      break;
    }
  }
  return result;
}

}  // namespace slamscope::fit
