#pragma once

#include <vector>

#include "core/checking/path/replay/scorer.h"

// A filter's limits on the sightings. `which` is 0 for the range and 1 for the bearing.
namespace slamscope::checking {

/// Round limits, and those that change which sightings the first or the worst row that fails has used.
void add_limits(int which, const Trial& trial, const PathProblem& problem,
                std::vector<FilterHypothesis>& hypotheses);

/// The roundest number from `low` to below `high`, in a limit's own unit: metres, or degrees for the second.
[[nodiscard]] double roundest_limit(int which, double low, double high);

/// The readings of that kind that the first rows follow from, in rising order.
[[nodiscard]] std::vector<double> limited_readings(int which, const FilterHypothesis& hypothesis,
                                                   const PathProblem& problem, std::size_t first_row,
                                                   std::size_t end_row);

}  // namespace slamscope::checking
