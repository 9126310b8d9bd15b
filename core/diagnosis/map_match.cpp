#include "core/diagnosis/map_match.h"

#include <algorithm>
#include <array>
#include <limits>

#include "core/math/alignment.h"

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

/// Least squares, for two points or more.
Similarity fit_similarity(std::vector<Point> built, const std::vector<Point>& given, bool mirrored) {
  const auto spread = [](const std::vector<Point>& points) {
    double sum = 0;
    for (const Point& a : points) {
      for (const Point& b : points) sum += (a - b).squaredNorm();
    }
    return std::sqrt(sum);
  };
  Similarity similarity{mirrored, spread(given) / spread(built)};
  for (Point& point : built) point = similarity({point.x(), point.y(), 0}).head<2>();
  similarity.motion = align(built, given);
  return similarity;
}

class MapMatcher {
 public:
  MapMatcher(std::span<const LandmarkEstimate> built, std::span<const TrueLandmark> given, bool by_id)
      : given_(given), by_id_(by_id) {
    constexpr std::size_t enough = 14;
    for (const LandmarkEstimate& landmark : built) {
      if (landmark.confirmed && (!by_id || with_id(given, landmark.id) != nullptr))
        witnesses_.push_back(landmark);
    }
    // The surest were seen first, before the map could bend.
    std::stable_sort(witnesses_.begin(), witnesses_.end(), [](const auto& a, const auto& b) {
      return a.covariance.trace() < b.covariance.trace();
    });
    witnesses_.resize(std::min(witnesses_.size(), enough));
    for (const LandmarkEstimate& landmark : witnesses_)
      size_ = std::max(size_, (landmark.value - witnesses_[0].value).head<2>().norm());
  }

  std::optional<Similarity> match() {
    const std::size_t count = witnesses_.size();
    if (count < (by_id_ ? 3 : 5)) return std::nullopt;
    for (std::size_t a = 0; a < (by_id_ ? count : 3); ++a) {
      for (std::size_t b = a + 1; b < count; ++b) {
        if (by_id_ || b == partner_of(a)) try_pair(witnesses_[a], witnesses_[b]);
      }
    }
    std::vector<Point> built;
    std::vector<Point> given;
    for (const LandmarkEstimate& landmark : witnesses_) {
      if (!(misfit(landmark, best_) < 1)) continue;
      built.emplace_back(landmark.value.head<2>());
      given.emplace_back(counterpart(landmark, best_).value.head<2>());
    }
    if (built.size() < (by_id_ ? 3 : 5) || 2 * built.size() < count) return std::nullopt;
    return fit_similarity(built, given, best_.mirrored);
  }

 private:
  /// The furthest of the witnesses after it.
  [[nodiscard]] std::size_t partner_of(std::size_t a) const {
    const auto apart = [&](const LandmarkEstimate& other) {
      return (other.value - witnesses_[a].value).head<2>().norm();
    };
    return std::max_element(witnesses_.begin() + static_cast<std::ptrdiff_t>(a), witnesses_.end(),
                            [&](const auto& x, const auto& y) { return apart(x) < apart(y); }) -
           witnesses_.begin();
  }

  [[nodiscard]] const TrueLandmark& counterpart(const LandmarkEstimate& landmark,
                                                const Similarity& similarity) const {
    return by_id_ ? *with_id(given_, landmark.id) : nearest_to(given_, place_of(landmark, similarity));
  }

  /// Under 1 where it agrees.
  [[nodiscard]] double misfit(const LandmarkEstimate& landmark, const Similarity& similarity) const {
    const double slack = similarity.scale * size_ / 20;
    return (counterpart(landmark, similarity).value.head<2>() - place_of(landmark, similarity))
               .squaredNorm() /
           (slack * slack);
  }

  void try_pair(const LandmarkEstimate& a, const LandmarkEstimate& b) {
    constexpr double widest_scale = 1.45;  // without ids
    const double length = (a.value - b.value).head<2>().norm();
    const auto candidates = [&](const LandmarkEstimate& landmark) {
      return by_id_ ? std::span(with_id(given_, landmark.id), 1) : given_;
    };
    for (const TrueLandmark& first : candidates(a)) {
      for (const TrueLandmark& second : candidates(b)) {
        const double scale = (first.value - second.value).head<2>().norm() / length;
        if (!(scale > 0 && std::isfinite(scale)) ||
            (!by_id_ && (scale > widest_scale || scale < 1 / widest_scale)))
          continue;
        if (budget_ < 0) return;
        for (const bool mirrored : {false, true})
          offer(fit_similarity({a.value.head<2>(), b.value.head<2>()},
                               {first.value.head<2>(), second.value.head<2>()}, mirrored));
      }
    }
  }

  void offer(const Similarity& similarity) {
    double cost = similarity.mirrored ? 0.5 : 0;
    for (auto witness = witnesses_.begin(); witness != witnesses_.end() && cost < least_; ++witness) {
      cost += std::fmin(misfit(*witness, similarity), 1);
      budget_ -= std::ssize(given_);
    }
    if (cost >= least_) return;
    least_ = cost;
    best_ = similarity;
  }

  std::span<const TrueLandmark> given_;
  bool by_id_;
  std::vector<LandmarkEstimate> witnesses_;
  double size_ = 0;
  Similarity best_;
  double least_ = std::numeric_limits<double>::infinity();
  std::ptrdiff_t budget_ = 500'000'000;  ///< of distances, about a second
};

}  // namespace

Pose Similarity::operator()(const Pose& pose) const {
  const double side = mirrored ? -1 : 1;
  return compose(motion, {scale * pose.x(), side * scale * pose.y(), side * pose.z()});
}

std::optional<Similarity> match_maps(std::span<const LandmarkEstimate> built,
                                     std::span<const TrueLandmark> given, bool by_id) {
  if (given.empty()) return std::nullopt;
  return MapMatcher(built, given, by_id).match();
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
