#include "core/run/matching.h"

namespace slamscope {

void Matching::associate(StepContext& step) {
  const Scene prediction = step.scene();
  step.stream->associator.decide(prediction, step.decisions);
  if (step.stream->associator.resists_outliers()) outliers_.review(step);
  apply_overrides(step);
  if (step.observer != nullptr) step.observer->associated(prediction, step.decisions);
}

/// An override that no longer fits, because a slider changed the sightings or the map, is passed over.
void Matching::apply_overrides(const StepContext& step) {
  const auto& overrides = step.setup.overrides;
  auto entry = std::partition_point(overrides.begin(), overrides.end(),
                                    [&](const Override& o) { return o.frame < step.index; });
  for (; entry != overrides.end() && entry->frame == step.index; ++entry) {
    const int sighting = entry->sighting - step.first_sighting;
    if (sighting < 0 || sighting >= step.sighting_count() || !step.measurements[sighting].value.allFinite())
      continue;
    if (entry->outcome == Outcome::fresh && step.setup.task == Task::localization) continue;
    if (entry->outcome == Outcome::matched) {
      const LandmarkEntry* const landmark = step.estimate.book.find(entry->landmark);
      if (landmark == nullptr || !landmark->is(step.stream->landmark_kind)) continue;
      for (Decision& other : step.decisions) {
        if (other.reason == Reason::inside_gate && other.landmark == entry->landmark) {
          other = {Outcome::discarded, Reason::landmark_taken};
        }
      }
    }
    step.decisions[sighting] = {
        .outcome = entry->outcome, .reason = Reason::overridden, .landmark = entry->landmark};
  }
}

}  // namespace slamscope
