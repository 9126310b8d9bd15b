#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/log/log.h"
#include "core/parameters/parameters.h"
#include "core/sim/robot.h"

namespace slamscope::sim {

class Driver {
 public:
  virtual ~Driver() = default;
  /// What to do next, from the true pose; nothing once the route is done.
  [[nodiscard]] virtual std::optional<Command> next(const Pose& pose) = 0;
  /// The places that it heads for.
  [[nodiscard]] virtual std::vector<Point> waypoints() const { return {}; }
};

/// The places that `sim.waypoints` lists. A landmark that is not there is left out, with a notice.
[[nodiscard]] std::vector<Point> listed_route(const Parameters& parameters,
                                              const std::vector<TrueLandmark>& landmarks,
                                              std::vector<std::string>& notices);

/// Steers for random waypoints, a tour of the log's landmarks or `sim.waypoints`. May add a notice to the
/// log.
[[nodiscard]] std::unique_ptr<Driver> make_waypoint_driver(const Parameters& parameters, const Robot& robot,
                                                           Log& log);

/// Plays a shape or `sim.keys` without looking where the robot is.
[[nodiscard]] std::unique_ptr<Driver> make_scripted_driver(const Parameters& parameters, const Robot& robot);

}  // namespace slamscope::sim
