#include "core/association/ambiguity.h"

namespace slamscope {

std::vector<bool> find_ambiguous(const Scene& scene, std::span<const Candidate> chosen, double margin,
                                 double wall_gap) {
  std::vector<bool> ambiguous(chosen.size(), false);
  if (margin == 0 || chosen.empty()) return ambiguous;
  double furthest = 0;
  for (const Candidate& candidate : chosen) furthest = std::max(furthest, candidate.distance);

  for (const Candidate& rival : find_candidates(scene, 2 * furthest + margin)) {
    const auto own = std::find_if(chosen.begin(), chosen.end(),
                                  [&](const Candidate& c) { return c.sighting == rival.sighting; });
    if (own == chosen.end() || own->landmark == rival.landmark || !wall_reaches(scene, rival, wall_gap))
      continue;
    double extra = rival.distance - own->distance;
    const auto holder = std::find_if(chosen.begin(), chosen.end(),
                                     [&](const Candidate& c) { return c.landmark == rival.landmark; });
    if (holder != chosen.end())
      extra += pairing(scene, holder->sighting, *own->landmark).distance - holder->distance;
    if (extra < margin) ambiguous[own - chosen.begin()] = true;
  }
  return ambiguous;
}

}  // namespace slamscope
