#pragma once

#include <vector>

#include "core/log/log.h"
#include "core/parameters/parameters.h"

// An edit of the simulated world is a change of parameters, so it saves, undoes and replays like any other.
namespace slamscope {
enum class DriverKind;
}

namespace slamscope::sim {

[[nodiscard]] Assignments with_landmarks(const Parameters& parameters,
                                         const std::vector<TrueLandmark>& landmarks);

/// Also gives the drive enough steps to finish the route.
[[nodiscard]] Assignments with_waypoints(const Parameters& parameters, const std::vector<Point>& waypoints);

/// Also fits a sensor that sees walls.
[[nodiscard]] Assignments with_walls(const Parameters& parameters, const std::vector<Segment>& walls);

/// The keys held for one step: each −1, 0 or 1.
struct Keys {
  int forward = 0;
  int turn = 0;
  int left = 0;
  bool operator==(const Keys&) const = default;
};

/// One more step of the recorded drive; the first, if the robot had another driver.
[[nodiscard]] Assignments with_drive_step(const Parameters& parameters, Keys keys);

/// A recorded drive of no steps.
[[nodiscard]] Assignments with_new_drive();

/// Whether `sim.driver` is this one, and no log of controls overrides it.
[[nodiscard]] bool is_driven_by(const Parameters& parameters, DriverKind driver);
/// The same, by the driver's name.
[[nodiscard]] bool is_driven_by(const Parameters& parameters, std::string_view driver);

}  // namespace slamscope::sim
