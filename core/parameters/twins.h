#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/parameters/table.h"

// What the simulator really does, apart from what the filter believes.
namespace slamscope::table {

inline constexpr const char* noise_link = "sim.link";
inline constexpr const char* robot_link = "sim.link_robot";

/// A parameter of the filter, and the one that the simulator follows in its place while `link` is off.
struct Twin {
  std::string assumed;
  std::string actual;
  std::string link;
};

/// The noise, the robot's faults, and the rows of registered models.
[[nodiscard]] const std::vector<Twin>& twins();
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
