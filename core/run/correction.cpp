#include "core/run/correction.h"

namespace slamscope {
namespace {

void note_fit(StepContext& step, Decision& decision, const UpdateResult& result, int size) {
  decision.nis = result.nis;
  decision.log_determinant = std::log(std::abs(result.determinant));
  if (!result.applied) return;
  decision.whitened = result.whitened.cast<float>();
  step.record.nis += result.nis;
  step.record.nis_dof += size;
}

/// Takes one sighting, and writes down how it fitted. False if it is discarded after all.
bool take_sighting(StepContext& step, int sighting, LinearReading& reading) {
  Decision& decision = step.decisions[sighting];
  if (reading.size == 0) {
    decision = {Outcome::discarded, Reason::undefined_reading};
    return false;
  }
  if (decision.weight < 1) reading.noise /= decision.weight;
  const bool rechecked = step.stream->rechecks_matches && decision.reason == Reason::inside_gate;
  const UpdateResult result = step.update(step.source_of(sighting, decision.landmark), reading,
                                          rechecked ? step.stream->associator.new_gate() : no_gate);
  if (!result.applied) decision = {Outcome::discarded, Reason::jointly_incompatible};
  note_fit(step, decision, result, reading.size);
  return result.applied;
}

}  // namespace

void Correction::update_with_aids(StepContext& step) {
  aids_.clear();
  if (step.frame.gps && step.setup.gps) {
    update_with_aid(step, *step.setup.gps, ReadingSource::Kind::gps, step.setup.fix_in(step.frame),
                    step.setup.gps_gate);
    step.record.events.gps_used = aids_.back().used;
    step.record.events.gps_rejected = !aids_.back().used;
  }
  if (const auto& heading = step.frame.compass; heading && step.setup.compass) {
    update_with_aid(step, *step.setup.compass, ReadingSource::Kind::compass,
                    step.setup.compass->measure({{*heading, 0, 0}}), no_gate);
  }
}

void Correction::update_with_aid(StepContext& step, const SensorModel& sensor, ReadingSource::Kind kind,
                                 const Measurement& measured, double gate) {
  const Match match{measured};
  LinearReading reading;
  step.variant().linearize(step.state(), sensor, {&match, 1}, {&reading, 1});
  UpdateResult result;
  step.as_one_correction(
      [&] { result = step.update({.kind = kind, .value = match.measured.value}, reading, gate); });

  aids_.push_back({static_cast<std::uint32_t>(step.index), kind == ReadingSource::Kind::gps, result.applied,
                   result.nis, std::log(std::abs(result.determinant)), result.whitened.cast<float>()});
  // A rejected fix costs at least what one with σ = 10 m would at the gate, so that a tiny sigma gains
  // nothing.
  const double determinant = std::max(std::abs(result.determinant), result.applied ? 0 : 1e4);
  step.record.aiding_cost += (std::min(result.nis, gate) + std::log(determinant)) / 2;
}

void Correction::update_relative_pose(StepContext& step, MapUpkeep& upkeep) {
  constexpr int in_hand = 0;
  Decision& decision = step.decisions[in_hand];
  const Match match = step.estimate.book.find(decision.landmark)->match(step.measurements[in_hand]);
  // The calibration can only be learned by a whole update.
  if (match.row == no_row || step.state().map().has_calibration()) return update(step, {&in_hand, 1}, upkeep);
  const LinearReading reading =
      linearize_at(step.sensor(), match, step.state().pose(), match.landmark(step.state()));
  ReadingSource source = step.source_of(in_hand, decision.landmark);
  source.corrects_pose_alone = true;
  if (step.observer != nullptr) step.observer->before_update(source, reading);
  const UpdateResult result = step.state().update_relative_pose(reading);
  if (step.observer != nullptr) step.observer->after_update(result);
  note_fit(step, decision, result, reading.size);
  upkeep.note_sighting(step, in_hand);
}

// The sightings' noises are independent, so taking them one by one, each with its innovation moved along its
// own line, is exactly the stacked update.
void Correction::update(StepContext& step, std::span<const int> sightings, MapUpkeep& upkeep) {
  const State& state = step.state();
  const Pose pose_before = state.pose();
  matches_.clear();
  landmarks_before_.clear();
  for (const int i : sightings) {
    matches_.push_back(step.estimate.book.find(step.decisions[i].landmark)->match(step.measurements[i]));
    landmarks_before_.push_back(matches_.back().landmark(state));
  }
  readings_.resize(matches_.size());
  step.variant().linearize(state, step.sensor(), matches_, readings_);

  step.as_one_correction([&] {
    for (std::size_t k = 0; k < sightings.size(); ++k) {
      if (k > 0)
        shift_reading(readings_[k], pose_difference(state.pose(), pose_before),
                      matches_[k].landmark(state) - landmarks_before_[k]);
      if (take_sighting(step, sightings[k], readings_[k])) upkeep.note_sighting(step, sightings[k]);
    }
  });
}

}  // namespace slamscope
