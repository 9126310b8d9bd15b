#include "core/association/associator.h"

#include <limits>

#include "core/association/ambiguity.h"
#include "core/association/matchers.h"
#include "core/math/chi_square.h"
#include "core/parameters/keys.h"

namespace slamscope {
namespace {

Decision discard(Reason reason, const Candidate& nearest) {
  return {.outcome = Outcome::discarded,
          .reason = reason,
          .nis = nearest.distance,
          .log_determinant = std::log(std::abs(nearest.determinant))};
}

}  // namespace

Associator::Associator(const Parameters& p, int reading_size)
    : method_(p[key::association::method] == AssociationMethod::known     ? Method::known
              : p[key::association::method] == AssociationMethod::nearest ? Method::nearest
              : p[key::association::method] == AssociationMethod::jcbb    ? Method::jcbb
                                                                          : Method::hungarian),
      may_add_(p[key::filter::task] != Task::localization),
      robust_(uses_ids() && p[key::association::robust]),
      ambiguity_margin_(p[key::association::ambiguity_margin]),
      match_gate_(std::numeric_limits<double>::infinity()),
      new_gate_(match_gate_),
      wall_gap_(p[key::association::wall_gap]),
      search_limit_(p[key::association::search_limit]) {
  const double probability = p[key::association::match_gate];
  if (!uses_ids() || robust_ || p[key::association::gate_known])
    match_gate_ = chi_square_quantile(probability, reading_size);
  if (!uses_ids() || robust_)
    new_gate_ = std::max(match_gate_, chi_square_quantile(p[key::association::new_gate], reading_size));
  // A joint test costs the square of its set, so the set is bounded too.
  constexpr std::size_t largest_joint_set = 128;
  for (std::size_t count = 1; method_ == Method::jcbb && count <= largest_joint_set; ++count) {
    joint_gates_.push_back(chi_square_quantile(probability, static_cast<double>(count) * reading_size));
  }
}

void Associator::decide(const Scene& scene, std::span<Decision> decisions) const {
  if (uses_ids()) {
    for (std::size_t i = 0; i < decisions.size(); ++i)
      decisions[i] = decide_by_id(scene, static_cast<int>(i));
  } else {
    decide_by_distance(scene, decisions);
  }
  for (std::size_t i = 0; i < decisions.size(); ++i) {
    if (!scene.measurements[i].value.allFinite())
      decisions[i] = {Outcome::discarded, Reason::undefined_reading};
  }
}

Decision Associator::decide_by_id(const Scene& scene, int sighting) const {
  const int id = scene.sightings[sighting].id;
  if (id < 0) return {Outcome::discarded, Reason::missing_id};
  const LandmarkEntry* const landmark = scene.book.find(id);
  if (landmark != nullptr && !landmark->is(scene.sensor.landmark_kind()))
    return {Outcome::discarded, Reason::not_on_map};
  if (landmark == nullptr) {
    return may_add_ ? Decision{Outcome::fresh, Reason::first_sighting}
                    : Decision{Outcome::discarded, Reason::not_on_map};
  }
  if (std::isfinite(match_gate_)) {
    const Candidate candidate = pairing(scene, sighting, *landmark);
    if (candidate.distance > match_gate_ && !robust_) return discard(Reason::outside_gate, candidate);
    if (candidate.distance > new_gate_) return discard(Reason::outlier, candidate);
    if (candidate.distance > match_gate_) {
      return {.outcome = Outcome::matched,
              .reason = Reason::downweighted,
              .landmark = id,
              .weight = static_cast<float>(std::max(match_gate_ / candidate.distance, 1e-6))};
    }
  }
  return {.outcome = Outcome::matched, .reason = Reason::known_id, .landmark = id};
}

void Associator::decide_by_distance(const Scene& scene, std::span<Decision> decisions) const {
  std::fill(decisions.begin(), decisions.end(),
            may_add_ ? Decision{Outcome::fresh, Reason::outside_all_gates}
                     : Decision{Outcome::discarded, Reason::outside_gate});
  std::vector<Candidate> candidates = find_candidates(scene, new_gate_);
  std::erase_if(candidates, [&](const Candidate& candidate) {
    if (wall_reaches(scene, candidate, wall_gap_)) return false;
    decisions[candidate.sighting].reason = Reason::beyond_extent;
    return true;
  });
  for (const Candidate& candidate : candidates) {
    Decision& decision = decisions[candidate.sighting];
    if (!std::isnan(decision.nis)) continue;  // the nearest comes first
    const Reason too_far = may_add_ ? Reason::between_gates : Reason::outside_gate;
    const Reason passed_over =
        method_ == Method::jcbb ? Reason::jointly_incompatible : Reason::landmark_taken;
    decision = discard(candidate.distance > match_gate_ ? too_far : passed_over, candidate);
  }

  std::erase_if(candidates, [&](const Candidate& candidate) { return candidate.distance > match_gate_; });
  const std::vector<Candidate> chosen = method_ == Method::nearest ? match_nearest(candidates)
                                        : method_ == Method::jcbb
                                            ? match_jointly(scene, candidates, joint_gates_, search_limit_)
                                            : match_hungarian(candidates, match_gate_);
  const std::vector<bool> ambiguous = find_ambiguous(scene, chosen, ambiguity_margin_, wall_gap_);
  for (std::size_t k = 0; k < chosen.size(); ++k) {
    decisions[chosen[k].sighting] = ambiguous[k] ? discard(Reason::ambiguous, chosen[k])
                                                 : Decision{.outcome = Outcome::matched,
                                                            .reason = Reason::inside_gate,
                                                            .landmark = chosen[k].landmark->id};
  }
}

}  // namespace slamscope
