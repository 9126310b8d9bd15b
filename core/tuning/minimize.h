#pragma once

#include <functional>
#include <span>
#include <vector>

#include "core/parameters/parameter_spec.h"

namespace slamscope {

struct Search {
  std::vector<double> start;
  std::vector<Range> bounds;
  double first_step = 1;
  double last_step = 0.01;
  int most_evaluations = 200;
};

/// Searches for a local minimum without derivatives (Powell's BOBYQA, from NLopt). The cost must be finite,
/// and keeps track of the best point itself. An exception from it ends the search and comes out.
void minimize(const std::function<double(std::span<const double>)>& cost, Search search);

}  // namespace slamscope
