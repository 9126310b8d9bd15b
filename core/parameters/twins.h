#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/parameters/keys.h"
#include "core/parameters/table.h"

// What the simulator really does, apart from what the filter believes.
namespace slamscope::table {

inline constexpr Key<bool> noise_link = key::sim::link;
inline constexpr Key<bool> robot_link = key::sim::link_robot;

/// A parameter of the filter, and the one that the simulator follows in its place while `link` is off.
struct Twin {
  std::string assumed;
  std::string actual;
  std::string link;
  /// For a receiver, compass or gyro, which is simulated whether or not the filter uses it.
  Applies is_simulated = nullptr;
};

/// The noise, the robot's faults, and the rows of registered models.
[[nodiscard]] const std::vector<Twin>& twins();
/// The same, and those of each further stream in `sim.sensors`.
[[nodiscard]] std::vector<Twin> twins_of_all_streams(const Parameters& parameters);
void add_twins(std::span<const Twin> more);

/// A copy of the row that the twin stands in for.
[[nodiscard]] ParameterSpec twin_row(ParameterSpec assumed, const Twin& twin);
/// The built-in twins of one link.
[[nodiscard]] Rows twin_rows(std::string_view link);

/// Turns a link off and pins its twins where the simulator now has them, so that the log stays the same.
[[nodiscard]] Assignments unlink(const Parameters& parameters, std::string_view link);

/// What follows from the values that a user states: planting a fault, or setting the noise apart, sets the
/// robot apart too.
[[nodiscard]] Assignments implied_links(const Parameters& parameters, const Assignments& stated);

}  // namespace slamscope::table
