#pragma once

#include <span>
#include <string_view>

#include "core/checking/path/problem.h"

// A hypothesis in terms of Slamscope's own parameters.
namespace slamscope::checking {

struct NumberSetting {
  std::string_view parameter = {};  ///< empty if there is none
  std::string_view label = {};
  std::string_view unit = {};
  bool is_variance = false;  ///< the parameter is the number's square
};

[[nodiscard]] NumberSetting setting_of(int number, const PathProblem& problem);

/// Ways to match sightings without ids. The first changes nothing.
[[nodiscard]] std::span<const Assignments> association_variants();

/// What differs from the problem's parameters, as far as parameters can say it.
[[nodiscard]] Assignments settings_of(const FilterHypothesis& hypothesis, const PathProblem& problem);

}  // namespace slamscope::checking
