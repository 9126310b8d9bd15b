#pragma once

#include <optional>

#include "core/run/step_context.h"

namespace slamscope {

/// How the map grows and shrinks, and the record of when each landmark was seen.
class MapUpkeep {
 public:
  /// The robot is about to make this move.
  void follow(const StepContext& step, const Motion& motion);

  /// Gives a new sighting the id of the landmark that it will make, unless `pending` names one that it feeds.
  /// Throws a FilterFault if the map is full.
  static void name_landmark(StepContext& step, int sighting, int pending = no_id);
  /// Augments the state with a named sighting's landmark, if there is a placement.
  void add_landmark(StepContext& step, int sighting, std::optional<Placement> placement);
  /// Enters a landmark that already has its row.
  LandmarkEntry& enter(StepContext& step, int id, int true_id, int row) const;

  /// A sighting has updated its landmark, or made it.
  void note_sighting(StepContext& step, int sighting);
  void merge_walls(StepContext& step, int sighting) const;
  static void drop_the_unconfirmed(StepContext& step);

 private:
  void note_loop_closure(StepContext& step, LandmarkEntry& landmark, const Sighting& sighting);

  double travel_ = 0;          ///< [m]
  double sensor_reach_ = 0;    ///< the furthest sighting so far [m]
  double closure_travel_ = 0;  ///< the odometer at the latest loop closure [m]
};

}  // namespace slamscope
