#pragma once

#include <optional>
#include <vector>

#include "core/analysis/checking/subject.h"

// Some bugs give exactly the path of a correct filter with other sigmas. They show only in what those are.
namespace slamscope::checking {

struct Misreading {
  decltype(Theory::bug) bug{};  ///< the theory's bugs, and those that misread
  Numbers numbers{};
  int end = Number::vague;  ///< it says nothing of the numbers from here on
  bool may_be_chosen = false;
};

/// The given sigmas as they are, then with one such bug, then with two.
[[nodiscard]] std::vector<Misreading> misreadings(const Theory& theory, const Subject& subject);

/// What takes the theory's sigmas onto the misreading's, roughly, if one factor does.
[[nodiscard]] std::optional<double> factor_onto(const Misreading& reading, const Theory& theory,
                                                const std::vector<int>& used, const Subject& subject);

}  // namespace slamscope::checking
