#include "core/run/matching.h"

namespace slamscope {

void Matching::associate(StepContext& step) {
  decisions_.resize(step.sightings.size());
  step.decisions = decisions_;
  if (decisions_.empty()) return;
  const Scene prediction = step.scene();
  step.setup.associator.decide(prediction, decisions_);
  if (step.setup.associator.resists_outliers()) outliers_.review(step);
  apply_overrides(step);
  if (step.observer != nullptr) step.observer->associated(prediction, decisions_);
}

/// An override that no longer fits, because a slider changed the sightings or the map, is passed over.
void Matching::apply_overrides(const StepContext& step) {
  const auto& overrides = step.setup.overrides;
  auto entry = std::partition_point(overrides.begin(), overrides.end(),
                                    [&](const Override& o) { return o.frame < step.index; });
  for (; entry != overrides.end() && entry->frame == step.index; ++entry) {
    if (entry->sighting >= step.sighting_count() || !step.measurements[entry->sighting].value.allFinite())
      continue;
    if (entry->outcome == Outcome::fresh && step.setup.task == Task::localization) continue;
    if (entry->outcome == Outcome::matched) {
      if (step.estimate.book.find(entry->landmark) == nullptr) continue;
      for (Decision& other : decisions_) {
        if (other.reason == Reason::inside_gate && other.landmark == entry->landmark) {
          other = {Outcome::discarded, Reason::landmark_taken};
        }
      }
    }
    decisions_[entry->sighting] = {
        .outcome = entry->outcome, .reason = Reason::overridden, .landmark = entry->landmark};
  }
}

}  // namespace slamscope
