#pragma once

#include <string>
#include <vector>

#include "core/checking/recovery.h"

// A theory in words.
namespace slamscope::checking {

struct ChoiceWords {
  std::vector<std::string> all;  ///< each completes "It …"
  bool has_own_sigmas = false;
  bool lacks_settings = false;  ///< Slamscope's own filter cannot make them all
};

/// Where the theory differs from the given filter, bugs apart.
[[nodiscard]] ChoiceWords describe_choices(const Recovered& found, const Subject& subject);

/// What a probe's fit looks like, such as "a factor on K"; empty if it is no one or two things.
[[nodiscard]] std::string describe_knobs(const Theory& theory);

/// "a, b and c"
[[nodiscard]] std::string in_a_list(const std::vector<std::string>& items);

}  // namespace slamscope::checking
