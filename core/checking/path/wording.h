#pragma once

#include <string>
#include <vector>

#include "core/checking/path/numbers/recovery.h"

// A hypothesis in words.
namespace slamscope::checking {

struct ChoiceWords {
  std::vector<std::string> all;  ///< each completes "It …"
  bool has_own_sigmas = false;
  bool lacks_settings = false;  ///< Slamscope's own filter cannot make them all
};

/// Where the hypothesis differs from the given filter, bugs apart.
[[nodiscard]] ChoiceWords describe_choices(const Recovered& found, const PathProblem& problem);

/// What a perturbed stage's fit looks like, such as "a factor on K"; empty if it is no one or two things.
[[nodiscard]] std::string describe_perturbations(const FilterHypothesis& hypothesis);

}  // namespace slamscope::checking
