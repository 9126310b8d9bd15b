#pragma once

#include <optional>

#include "core/run/map_upkeep.h"
#include "core/run/step_context.h"

namespace slamscope {

/// A landmark seen by bearing or range alone is placed as soon as one pass of the robot settles it. A pass
/// that ends with two mirror images parks both in the state, until a later pass from another direction fits
/// only one.
///
/// The waiting landmarks are part of what the filter knows, so they are kept in Estimate::pending, and this
/// is made afresh for each step.
class DelayedPlacement {
 public:
  DelayedPlacement(StepContext& step, MapUpkeep& upkeep) : step_(step), upkeep_(upkeep) {}

  /// The robot is about to make this move.
  void follow(const Motion& motion);
  /// Feeds a new sighting to its waiting landmark, and places that if it is ready.
  void observe(int sighting);
  void close_finished_passes();

 private:
  [[nodiscard]] int nearest_pending(int sighting) const;
  [[nodiscard]] std::optional<Placement> place_when_ready(int sighting);
  bool settle_parked(int id);

  StepContext& step_;
  MapUpkeep& upkeep_;
};

}  // namespace slamscope
