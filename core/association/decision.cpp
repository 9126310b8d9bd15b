#include "core/association/decision.h"

namespace slamscope {

std::string_view describe(Outcome outcome) {
  return outcome == Outcome::matched ? "matched" : outcome == Outcome::fresh ? "new" : "discarded";
}

std::string_view describe(Reason reason) {
  switch (reason) {
    case Reason::known_id:
      return "the log gives its id";
    case Reason::inside_gate:
      return "inside the match gate";
    case Reason::first_sighting:
      return "first sighting of this id";
    case Reason::outside_all_gates:
      return "too far from every landmark, so it is a new one";
    case Reason::not_placed_yet:
      return "waiting for enough motion to place it";
    case Reason::placed:
      return "placed, now that its sightings agree";
    case Reason::between_gates:
      return "between the gates: too far to match, too near to be new";
    case Reason::outside_gate:
      return "outside the match gate";
    case Reason::landmark_taken:
      return "another sighting took its landmark";
    case Reason::jointly_incompatible:
      return "does not fit together with the other matches";
    case Reason::not_on_map:
      return "not on the known map";
    case Reason::missing_id:
      return "it has no id";
    case Reason::undefined_reading:
      return "a value is missing, or the landmark is at range 0";
    case Reason::beyond_extent:
      return "in line with a wall, but beyond the part seen so far";
    case Reason::ambiguous:
      return "ambiguous: another landmark fits about as well";
    case Reason::downweighted:
      return "down-weighted: outside the match gate";
    case Reason::outlier:
      return "an outlier: far from the landmark that its id names";
    case Reason::placed_again:
      return "placed again: later sightings agree that the first was wrong";
    case Reason::filter_is_lost:
      return "far off, but so are all sightings, so the pose must be wrong";
    case Reason::tracked:
      return "it fits the submap where odometry expects it";
    case Reason::odometry_reversed:
      return "it fits the submap if the robot moved opposite to what odometry says";
    case Reason::odometry_overruled:
      return "it fits the submap, but not where odometry expects it";
    case Reason::loop_match:
      return "it fits the submap of an earlier pass";
    case Reason::new_view:
      return "no keyframe is near this pose";
    case Reason::little_overlap:
      return "too little of the scan lies on the submap";
    case Reason::contradicted:
      return "it would put walls where the keyframe saw free space";
    case Reason::unconfirmed:
      return "found by a wide search, and waiting for a second match to agree";
    case Reason::recorded:
      return "as your filter chose";
    case Reason::overridden:
      return "overridden by hand";
  }
  return {};
}

std::string_view describe(Score score) {
  switch (score) {
    case Score::unscored:
      return "";
    case Score::right:
      return "right";
    case Score::wrong:
      return "wrong";
    case Score::duplicate:
      return "duplicate";
  }
  return {};
}

}  // namespace slamscope
