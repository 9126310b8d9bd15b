#include "core/run/map_upkeep.h"

#include "core/association/wall_extent.h"
#include "core/filter/fault.h"
#include "core/parameters/keys.h"

namespace slamscope {
namespace {

bool goes_by_id(Reason reason) {
  return reason == Reason::known_id || reason == Reason::downweighted || reason == Reason::filter_is_lost;
}

}  // namespace

void MapUpkeep::follow(const StepContext& step, const Motion& motion) {
  travel_ += (motion.pose - step.estimate.state.pose()).head<2>().norm();
}

void MapUpkeep::name_landmark(StepContext& step, int sighting, int pending) {
  Estimate& estimate = step.estimate;
  if (estimate.book.entries().size() + estimate.pending.size() >= step.setup.max_landmarks) {
    if (std::cmp_less(step.setup.max_landmarks, step.setup.parameters[key::map::max_landmarks]))
      throw FilterFault("the map reached " + std::to_string(step.setup.max_landmarks) +
                        " landmarks, and more do not fit in memory");
    if (step.stream->matches_scans())
      throw FilterFault("the map reached the limit of " + std::to_string(step.setup.max_landmarks) +
                        " keyframes. Space them further apart, or raise the limit (sensor.keyframe_distance, "
                        "map.max_landmarks)");
    throw FilterFault("the map reached the limit of " + std::to_string(step.setup.max_landmarks) +
                      " landmarks. If the same ones are being mapped again and again, raise the sigmas or "
                      "the gate for new landmarks (association.new_gate). If the map really is this large, "
                      "raise the limit (map.max_landmarks)");
  }
  Decision& decision = step.decisions[sighting];
  const int true_id = step.sightings[sighting].id;
  if (step.stream->associator.uses_ids() && true_id >= 0 && estimate.book.find(true_id) == nullptr) {
    decision.landmark = true_id;
  } else {
    decision.landmark = pending == no_id ? estimate.next_serial_id++ : pending;
  }
  if (step.observer != nullptr)
    step.observer->before_augment(step.first_sighting + sighting, step.measurements[sighting]);
}

void MapUpkeep::add_landmark(StepContext& step, int sighting, std::optional<Placement> placement) {
  Decision& decision = step.decisions[sighting];
  const int true_id = step.sightings[sighting].id;
  if (placement) {
    if (true_id >= 0 &&
        (!step.stream->associator.uses_ids() || step.estimate.book.find(true_id) != nullptr)) {
      const auto& entries = step.estimate.book.entries();
      const bool mapped = std::any_of(entries.begin(), entries.end(),
                                      [&](const LandmarkEntry& e) { return e.true_id == true_id; });
      decision.score = mapped ? Score::duplicate : Score::right;
    }
    placement = step.variant().adjust(step.state(), *placement);
    enter(step, decision.landmark, true_id,
          step.state().augment(*placement, landmark_size(step.stream->landmark_kind)));
    step.estimate.stop_waiting_for(decision.landmark);  // another stream may have seen half of it
  }
  if (step.observer != nullptr)
    step.observer->after_augment(decision.landmark, placement ? &*placement : nullptr);
  if (placement) note_sighting(step, sighting);
}

LandmarkEntry& MapUpkeep::enter(StepContext& step, int id, int true_id, int row) const {
  step.record.events.new_landmark = true;
  const bool confirmed = step.stream->confirm_after <= 1;
  if (!confirmed) step.estimate.tentative.push_back(id);
  return step.estimate.book.add({.id = id,
                                 .true_id = true_id,
                                 .row = row,
                                 .confirmed = confirmed,
                                 .last_time = step.frame.time,
                                 .last_travel = travel_,
                                 .kind = step.stream->landmark_kind,
                                 .stream = step.stream->stream});
}

void MapUpkeep::note_sighting(StepContext& step, int sighting) {
  Decision& decision = step.decisions[sighting];
  const Sighting& seen = step.sightings[sighting];
  LandmarkEntry& landmark = *step.estimate.book.find(decision.landmark);
  if (decision.outcome == Outcome::matched && !goes_by_id(decision.reason) && seen.id != no_id &&
      landmark.true_id != no_id) {
    decision.score = seen.id == landmark.true_id && seen.id != clutter_id ? Score::right : Score::wrong;
    step.record.events.wrong_match |= decision.score == Score::wrong;
  }
  if (step.setup.task == Task::slam) note_loop_closure(step, landmark, seen);
  landmark.last_time = step.frame.time;
  if (++landmark.sightings >= step.stream->confirm_after && !landmark.confirmed) {
    landmark.confirmed = true;
    std::erase(step.estimate.tentative, landmark.id);
  }
  if (step.stream->landmark_kind == LandmarkKind::wall) {
    const Vector3 wall = landmark.value(step.state());
    const Segment stretch = seen_stretch(step.stream->sensor_pose(step.state().pose()), seen);
    landmark.seen = cover_along(wall, stretch, landmark.seen.value_or(stretch));
    // A prior wall without ends may go on anywhere along its line.
    if (landmark.reach || decision.outcome == Outcome::fresh) {
      landmark.reach = cover_along(wall, stretch, landmark.reach.value_or(stretch));
    }
  }
}

/// A landmark was left behind if the robot has since gone further than the sensor sees, there and back.
void MapUpkeep::note_loop_closure(StepContext& step, LandmarkEntry& landmark, const Sighting& sighting) {
  if (step.stream->landmark_kind == LandmarkKind::wall) {
    sensor_reach_ = std::max(sensor_reach_, sighting.value[0]);
  } else if (const Point arm = landmark.value(step.state()).head<2>() - step.state().pose().head<2>();
             arm.squaredNorm() > sensor_reach_ * sensor_reach_) {
    sensor_reach_ = arm.norm();
  }
  if (landmark.sightings > 0 && travel_ - landmark.last_travel > 3 * sensor_reach_) {
    // A run of old landmarks, met one after the other, is one closure.
    step.record.events.loop_closure |= travel_ - closure_travel_ > 2 * sensor_reach_;
    closure_travel_ = travel_;
  }
  landmark.last_travel = travel_;
}

/// A wall first seen in two separate stretches is mapped twice. Once one line spans both, they are tied
/// together through that line, and the younger is dropped.
void MapUpkeep::merge_walls(StepContext& step, int sighting) const {
  if (step.decisions[sighting].reason != Reason::inside_gate) return;
  const Scene now = step.scene();
  const Segment stretch = seen_stretch(now.sensor_pose, step.sightings[sighting]);
  const int matched_id = step.decisions[sighting].landmark;
  for (const LandmarkEntry& other : step.estimate.book.entries()) {
    const int younger = std::max(other.id, matched_id);
    if (other.id == matched_id || younger < step.estimate.first_serial_id || !other.reach) continue;
    const Vector3 wall = other.value(step.state());
    if (gap_along(wall, stretch, *other.reach) > 0 ||
        pairing(now, sighting, other).distance > step.stream->associator.match_gate())
      continue;

    const Measurement& measured = step.measurements[sighting];
    step.update(step.source_of(sighting, other.id),
                linearize_at(now.sensor, other.match(measured), step.state().pose(), wall));
    const LandmarkEntry dropped = *step.estimate.book.find(younger);
    LandmarkEntry& kept = *step.estimate.book.find(std::min(other.id, matched_id));
    kept.sightings += dropped.sightings;
    kept.last_time = step.frame.time;
    kept.last_travel = travel_;
    kept.seen = cover_along(wall, *dropped.seen, kept.seen.value_or(*dropped.seen));
    if (kept.reach) kept.reach = cover_along(wall, *dropped.seen, *kept.reach);
    for (Decision& decision : step.frame_decisions) {
      if (decision.landmark == younger) decision.landmark = kept.id;
    }
    return step.estimate.remove(younger);
  }
}

void MapUpkeep::drop_the_unconfirmed(StepContext& step) {
  for (std::size_t i = step.estimate.tentative.size(); i-- > 0;) {
    const int id = step.estimate.tentative[i];
    const LandmarkEntry& landmark = *step.estimate.book.find(id);
    if (step.frame.time - landmark.last_time > step.setup.sensor(landmark.stream).patience)
      step.estimate.remove(id);
  }
}

}  // namespace slamscope
