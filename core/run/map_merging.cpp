#include "core/run/map_merging.h"

#include "core/association/wall_extent.h"

namespace slamscope {
namespace {

double seen_length(const LandmarkEntry& wall) { return (wall.seen->to - wall.seen->from).norm(); }

/// Whether all of the shorter wall lies by the line of the longer, and their stretches meet.
bool walls_coincide(const State& state, const LandmarkEntry& a, const LandmarkEntry& b, double within) {
  const bool a_is_longer = seen_length(a) >= seen_length(b);
  const Vector3 longer = (a_is_longer ? a : b).value(state);
  const LandmarkEntry& shorter = a_is_longer ? b : a;
  const Vector3 value = shorter.value(state);
  if (std::abs(wrap(value[1] - longer[1])) > radians(10)) return false;  // also the two faces of a partition
  const Line line{longer[0], longer[1]};
  const Segment ends = cover_along(value, *shorter.seen, *shorter.seen);
  return gap_along(longer, *a.seen, *b.seen) <= within &&
         std::max(std::abs(line.signed_distance(ends.from)), std::abs(line.signed_distance(ends.to))) <=
             within;
}

bool coincide(const StepContext& step, const LandmarkEntry& a, const LandmarkEntry& b, double within) {
  const State& state = step.estimate.state;
  if (step.stream->landmark_kind == LandmarkKind::wall)
    return a.seen && b.seen && walls_coincide(state, a, b, within);
  return (a.value(state) - b.value(state)).head<2>().norm() <= within;
}

void merge_pair(StepContext& step, int older_id, int younger_id) {
  LandmarkEntry* kept = step.estimate.book.find(older_id);
  LandmarkEntry* dropped = step.estimate.book.find(younger_id);
  if (step.stream->landmark_kind == LandmarkKind::wall) {
    // The older ties the map to its start, but a line from a short stretch is a poor guide to a long one.
    if (!kept->from_prior && seen_length(*dropped) > 1.5 * seen_length(*kept)) std::swap(kept, dropped);
    const Vector3 wall = kept->value(step.state());
    kept->seen = cover_along(wall, *kept->seen, *dropped->seen);
    if (kept->reach) kept->reach = cover_along(wall, *kept->reach, *kept->seen);
  }
  kept->sightings += dropped->sightings;
  kept->last_time = std::max(kept->last_time, dropped->last_time);
  kept->last_travel = std::max(kept->last_travel, dropped->last_travel);
  for (Decision& decision : step.frame_decisions) {
    if (decision.landmark == dropped->id) decision.landmark = kept->id;
  }
  step.estimate.remove(dropped->id);
}

}  // namespace

void merge_coinciding(StepContext& step, double within) {
  for (const Decision& decision : step.decisions) {
    if (decision.outcome != Outcome::matched) continue;
    const LandmarkEntry* matched = step.estimate.book.find(decision.landmark);
    if (matched == nullptr || !matched->confirmed) continue;
    for (const LandmarkEntry& other : step.estimate.book.entries()) {
      const auto [older, younger] = std::minmax({other.id, matched->id});
      if (older == younger || younger < step.estimate.first_serial_id || !other.confirmed ||
          !other.is(step.stream->landmark_kind) || !coincide(step, *matched, other, within))
        continue;
      merge_pair(step, older, younger);
      break;
    }
  }
}

}  // namespace slamscope
