#pragma once

#include <optional>
#include <vector>

#include "core/checking/path/problem.h"

// Some bugs give exactly the path of a correct filter with other sigmas. They show only in what those are.
namespace slamscope::checking {

/// The numbers that a bug which misreads sigmas puts in their place.
[[nodiscard]] Numbers misread(const Numbers& meant, Bug::Id bug, int form, const PathProblem& problem);

struct Misreading {
  BugForms bug{};  ///< the hypothesis's bugs, and those that misread
  Numbers numbers{};
  int end = Number::vague;  ///< it says nothing of the numbers from here on
  bool may_be_chosen = false;
};

/// The given sigmas as they are, then with one such bug, then with two.
[[nodiscard]] std::vector<Misreading> misreadings(const FilterHypothesis& hypothesis,
                                                  const PathProblem& problem);

/// What takes the hypothesis's sigmas onto the misreading's, if one factor does to within this share of each.
[[nodiscard]] std::optional<double> factor_onto(const Misreading& reading, const FilterHypothesis& hypothesis,
                                                const std::vector<int>& used, const PathProblem& problem,
                                                double tolerance);

/// The misreading whose ratios the hypothesis's sigmas have, if there are two or more. It is for a path so
/// touchy that no fit holds once a sigma is moved at all.
[[nodiscard]] std::optional<Misreading> nearest_misreading(const FilterHypothesis& hypothesis,
                                                           const PathProblem& problem, double tolerance);

}  // namespace slamscope::checking
