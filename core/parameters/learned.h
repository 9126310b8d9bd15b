#pragma once

#include <algorithm>
#include <array>

#include "core/parameters/keys.h"

namespace slamscope {

/// What `filter.learn` may list, in the order of the state's calibration block.
inline constexpr std::array learnable = {key::gyro::bias, key::motion::distance_scale,
                                         key::motion::turn_scale};

[[nodiscard]] inline int learned_row(std::string_view parameter) {
  return static_cast<int>(std::find(learnable.begin(), learnable.end(), parameter) - learnable.begin());
}

/// The names in `filter.learn`, as they are written.
[[nodiscard]] inline std::vector<std::string_view> listed_to_learn(const Parameters& parameters) {
  return split(parameters[key::filter::learn], ",; \t");
}

[[nodiscard]] inline bool learns(const Parameters& parameters, Key<double> key) {
  return std::ranges::any_of(listed_to_learn(parameters),
                             [&](std::string_view name) { return lower_case(name) == key; });
}

}  // namespace slamscope
