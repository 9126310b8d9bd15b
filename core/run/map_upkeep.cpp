#include <limits>

#include "core/association/wall_extent.h"
#include "core/filter/fault.h"
#include "core/run/stepper.h"

namespace slamscope {

void Stepper::augment() {
  for (int i = 0; i < static_cast<int>(decisions_.size()); ++i) {
    if (decisions_[i].outcome == Outcome::fresh) add_landmark(i);
  }
}

void Stepper::add_landmark(int sighting) {
  Decision& decision = decisions_[sighting];
  const int true_id = sightings_[sighting].id;
  const bool id_is_taken = estimate_.book.find(true_id) != nullptr;
  if (decision.reason == Reason::first_sighting && id_is_taken) {  // seen twice in its first frame
    decision = {.outcome = Outcome::matched, .reason = Reason::known_id, .landmark = true_id};
    return update_together({&sighting, 1});
  }
  if (estimate_.book.entries().size() + estimate_.pending.size() >= setup_->max_landmarks) {
    throw FilterFault("the map reached the limit of " + std::to_string(setup_->max_landmarks) +
                      " landmarks. If the same ones are being mapped again and again, raise the sigmas or "
                      "association.new_gate; if the map really is this large, raise map.max_landmarks");
  }
  if (setup_->associator.uses_ids() && true_id >= 0 && !id_is_taken) {
    decision.landmark = true_id;
  } else {
    decision.landmark = decision.reason == Reason::overridden ? no_id : nearest_pending(sighting);
    if (decision.landmark == no_id) decision.landmark = estimate_.next_serial_id++;
  }

  if (observer_ != nullptr) observer_->before_augment(sighting, measurements_[sighting]);
  State& state = estimate_.state;
  std::optional<Placement> placement =
      setup_->delays_placement ? place_when_ready(sighting)
                               : setup_->parts.sensor->place(state.pose(), measurements_[sighting]);
  if (placement) {
    if (true_id >= 0 && (id_is_taken || !setup_->associator.uses_ids())) {
      const auto& entries = estimate_.book.entries();
      const bool mapped = std::any_of(entries.begin(), entries.end(),
                                      [&](const LandmarkEntry& e) { return e.true_id == true_id; });
      decision.score = mapped ? Score::duplicate : Score::right;
    }
    placement = setup_->parts.variant->adjust(state, *placement);
    enter(decision.landmark, true_id, state.augment(*placement));
  }
  if (observer_ != nullptr) observer_->after_augment(decision.landmark, placement ? &*placement : nullptr);

  const bool placed = placement || settle_parked(decision.landmark);
  if (placed) note_sighting(sighting);
  if (setup_->delays_placement && decision.reason != Reason::overridden)
    decision.reason = placed ? Reason::placed : Reason::not_placed_yet;
}

LandmarkEntry& Stepper::enter(int id, int true_id, int row) {
  record_.events.new_landmark = true;
  const bool confirmed = setup_->confirm_after <= 1;
  if (!confirmed) estimate_.tentative.push_back(id);
  return estimate_.book.add({.id = id,
                             .true_id = true_id,
                             .row = row,
                             .confirmed = confirmed,
                             .last_time = time_,
                             .last_travel = travel_});
}

void Stepper::note_sighting(int sighting) {
  Decision& decision = decisions_[sighting];
  const Sighting& seen = sightings_[sighting];
  LandmarkEntry& landmark = *estimate_.book.find(decision.landmark);
  if (decision.outcome == Outcome::matched && decision.reason != Reason::known_id && seen.id != no_id &&
      landmark.true_id != no_id) {
    decision.score = seen.id == landmark.true_id && seen.id != clutter_id ? Score::right : Score::wrong;
    record_.events.wrong_match |= decision.score == Score::wrong;
  }
  if (setup_->task == Task::slam) note_loop_closure(landmark, seen);
  landmark.last_time = time_;
  if (++landmark.sightings >= setup_->confirm_after && !landmark.confirmed) {
    landmark.confirmed = true;
    std::erase(estimate_.tentative, landmark.id);
  }
  if (setup_->landmark_kind == LandmarkKind::wall) {
    const Vector3 wall = landmark.value(estimate_.state);
    const Segment stretch = seen_stretch(setup_->sensor_pose(estimate_.state.pose()), seen);
    landmark.seen = cover_along(wall, stretch, landmark.seen.value_or(stretch));
    // A prior wall without ends may go on anywhere along its line.
    if (landmark.reach || decision.outcome == Outcome::fresh) {
      landmark.reach = cover_along(wall, stretch, landmark.reach.value_or(stretch));
    }
  }
}

/// A landmark was left behind if the robot has since gone further than the sensor sees, there and back.
void Stepper::note_loop_closure(LandmarkEntry& landmark, const Sighting& sighting) {
  const double distance = setup_->landmark_kind == LandmarkKind::wall
                              ? sighting.value[0]
                              : (landmark.value(estimate_.state) - estimate_.state.pose()).head<2>().norm();
  sensor_reach_ = std::max(sensor_reach_, distance);
  if (landmark.sightings > 0 && travel_ - landmark.last_travel > 3 * sensor_reach_) {
    // A run of old landmarks, met one after the other, is one closure.
    record_.events.loop_closure |= travel_ - closure_travel_ > 2 * sensor_reach_;
    closure_travel_ = travel_;
  }
  landmark.last_travel = travel_;
}

/// A wall first seen in two separate stretches is mapped twice. Once one line spans both, they are tied
/// together through that line, and the younger is dropped.
void Stepper::merge_walls(int sighting) {
  if (decisions_[sighting].reason != Reason::inside_gate) return;
  const Scene now = scene();
  const Segment stretch = seen_stretch(now.sensor_pose, sightings_[sighting]);
  const int matched_id = decisions_[sighting].landmark;
  for (const LandmarkEntry& other : estimate_.book.entries()) {
    const int younger = std::max(other.id, matched_id);
    if (other.id == matched_id || younger < estimate_.first_serial_id || !other.reach) continue;
    const Vector3 wall = other.value(estimate_.state);
    if (gap_along(wall, stretch, *other.reach) > 0 ||
        pairing(now, sighting, other).distance > setup_->associator.match_gate())
      continue;

    const Measurement& measured = measurements_[sighting];
    apply({ReadingSource::Kind::sighting, sighting, other.id, measured.value},
          linearize_at(now.sensor, other.match(measured), estimate_.state.pose(), wall),
          std::numeric_limits<double>::infinity());
    const LandmarkEntry dropped = *estimate_.book.find(younger);
    LandmarkEntry& kept = *estimate_.book.find(std::min(other.id, matched_id));
    kept.sightings += dropped.sightings;
    kept.last_time = time_;
    kept.last_travel = travel_;
    kept.seen = cover_along(wall, *dropped.seen, kept.seen.value_or(*dropped.seen));
    if (kept.reach) kept.reach = cover_along(wall, *dropped.seen, *kept.reach);
    for (Decision& decision : decisions_) {
      if (decision.landmark == younger) decision.landmark = kept.id;
    }
    return estimate_.remove(younger);
  }
}

void Stepper::drop_the_unconfirmed() {
  for (std::size_t i = estimate_.tentative.size(); i-- > 0;) {
    const int id = estimate_.tentative[i];
    if (time_ - estimate_.book.find(id)->last_time > setup_->patience) estimate_.remove(id);
  }
}

}  // namespace slamscope
