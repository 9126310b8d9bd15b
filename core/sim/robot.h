#pragma once

#include "core/log/log.h"
#include "core/parameters/parameters.h"

namespace slamscope::sim {

/// What a driver asks of one step, in the robot's frame.
struct Command {
  double forward = 0;  ///< [m]
  double turn = 0;     ///< [rad]
  double left = 0;     ///< [m]; only a holonomic robot obeys it
};

/// The simulated vehicle: its limits, and the odometry reading that a command amounts to.
class Robot {
 public:
  /// `controls`, if there is such a log, decides the kind of robot in place of `sim.robot`.
  Robot(const Parameters& parameters, const Log* controls);

  [[nodiscard]] ControlKind kind() const { return kind_; }
  [[nodiscard]] double max_step() const { return max_step_; }
  [[nodiscard]] double max_turn() const { return max_turn_; }
  /// The tightest circle that it can drive; 0 if it can turn on the spot [m].
  [[nodiscard]] double turning_radius() const;
  /// Where a truck's pose lies from the middle of its rear axle [m].
  [[nodiscard]] const Point& lever() const { return lever_; }

  [[nodiscard]] Control control_for(const Command& command) const;
  /// The reading with the odometry's systematic errors.
  [[nodiscard]] Control biased(Control control) const;

 private:
  ControlKind kind_;
  double max_step_;
  double max_turn_;
  double period_;
  double track_;
  double wheelbase_;
  double encoder_offset_;
  Point lever_;
  double distance_scale_;
  double turn_per_metre_;
};

}  // namespace slamscope::sim
