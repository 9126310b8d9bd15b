#include "core/sim/sensor.h"

#include <algorithm>
#include <utility>

namespace slamscope::sim {

LandmarkStrip::LandmarkStrip(std::vector<TrueLandmark> landmarks) : landmarks_(std::move(landmarks)) {
  std::sort(landmarks_.begin(), landmarks_.end(), [](const TrueLandmark& a, const TrueLandmark& b) {
    return std::pair(a.value.x(), a.id) < std::pair(b.value.x(), b.id);
  });
}

std::span<const TrueLandmark> LandmarkStrip::near(double x, double distance) const {
  const auto first = std::partition_point(landmarks_.begin(), landmarks_.end(),
                                          [&](const TrueLandmark& l) { return l.value.x() < x - distance; });
  const auto last = std::partition_point(first, landmarks_.end(),
                                         [&](const TrueLandmark& l) { return l.value.x() <= x + distance; });
  return {first, last};
}

}  // namespace slamscope::sim
