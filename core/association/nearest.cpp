#include "core/association/matchers.h"

namespace slamscope {

std::vector<Candidate> match_nearest(std::span<const Candidate> candidates) {
  std::vector<Candidate> by_distance(candidates.begin(), candidates.end());
  std::stable_sort(by_distance.begin(), by_distance.end(),
                   [](const Candidate& a, const Candidate& b) { return a.distance < b.distance; });
  std::vector<Candidate> chosen;
  for (const Candidate& candidate : by_distance) {
    const bool clashes = std::any_of(chosen.begin(), chosen.end(), [&](const Candidate& other) {
      return other.sighting == candidate.sighting || other.landmark == candidate.landmark;
    });
    if (!clashes) chosen.push_back(candidate);
  }
  return chosen;
}

}  // namespace slamscope
