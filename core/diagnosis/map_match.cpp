#include "core/diagnosis/map_match.h"

#include <algorithm>
#include <limits>

namespace slamscope::faults {
namespace {

const TrueLandmark* with_id(std::span<const TrueLandmark> map, int id) {
  const auto found =
      std::find_if(map.begin(), map.end(), [id](const TrueLandmark& landmark) { return landmark.id == id; });
  return found == map.end() ? nullptr : &*found;
}

const TrueLandmark& nearest_to(std::span<const TrueLandmark> map, const Point& place) {
  return *std::min_element(map.begin(), map.end(), [&](const TrueLandmark& a, const TrueLandmark& b) {
    return (a.value.head<2>() - place).squaredNorm() < (b.value.head<2>() - place).squaredNorm();
  });
}

Point place_of(const LandmarkEstimate& landmark, const Similarity& similarity) {
  return similarity(landmark.value).head<2>();
}

}  // namespace

std::optional<Similarity> match_maps(std::span<const LandmarkEstimate> built,
                                     std::span<const TrueLandmark> given, bool by_id) {
  constexpr std::size_t enough = 14;
  constexpr double widest_scale = 1.45;  // without ids
  std::vector<LandmarkEstimate> surest(built.begin(), built.end());
  std::erase_if(surest, [&](const LandmarkEstimate& landmark) {
    return !landmark.confirmed || (by_id && with_id(given, landmark.id) == nullptr);
  });
  // The surest were seen first, before the map could bend.
  std::ranges::stable_sort(surest, {},
                           [](const LandmarkEstimate& landmark) { return landmark.covariance.trace(); });
  surest.resize(std::min(surest.size(), enough));

  std::vector<LabelledPoint> points;
  std::vector<LabelledPoint> reference;
  double size = 0;
  for (const LandmarkEstimate& landmark : surest) {
    points.push_back({landmark.value.head<2>(), by_id ? landmark.id : no_id});
    size = std::max(size, (points.back().position - points.front().position).norm());
  }
  for (const TrueLandmark& landmark : given) reference.push_back({landmark.value.head<2>(), landmark.id});
  const auto match = match_point_sets(
      points, reference, {size / 20, by_id ? std::numeric_limits<double>::infinity() : widest_scale, true});
  if (!match || match->inliers < (by_id ? 3 : 5) || 2 * match->inliers < points.size()) return std::nullopt;
  return match->similarity;
}

std::vector<std::pair<int, int>> swapped_ids(std::span<const LandmarkEstimate> built,
                                             std::vector<TrueLandmark> given, const Similarity& similarity) {
  // The id of the given landmark on which a built one lies, if it plainly lies there and not on its own.
  const auto lies_on = [&](const LandmarkEstimate& landmark) {
    const TrueLandmark* const own = with_id(given, landmark.id);
    if (own == nullptr || !landmark.confirmed) return landmark.id;
    const Point place = place_of(landmark, similarity);
    const TrueLandmark& nearest = nearest_to(given, place);
    const double astray = (own->value.head<2>() - place).norm();
    const double sigma = similarity.scale * std::sqrt(landmark.covariance.topLeftCorner<2, 2>().trace());
    return astray > 4 * (nearest.value.head<2>() - place).norm() && astray > 3 * sigma ? nearest.id
                                                                                       : landmark.id;
  };
  std::vector<std::pair<int, int>> swaps;
  for (const LandmarkEstimate& landmark : built) {
    const int other = lies_on(landmark);
    if (other == landmark.id) continue;
    // One landmark astray proves nothing while the other is seen where it belongs.
    const auto seen =
        std::find_if(built.begin(), built.end(), [&](const LandmarkEstimate& l) { return l.id == other; });
    if (seen != built.end() && lies_on(*seen) == other) continue;
    swaps.emplace_back(std::min(landmark.id, other), std::max(landmark.id, other));
    for (TrueLandmark& entry : given)
      entry.id = entry.id == other ? landmark.id : entry.id == landmark.id ? other : entry.id;
  }
  return swaps;
}

}  // namespace slamscope::faults
