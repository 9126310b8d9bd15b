#pragma once

#include <string>
#include <vector>

#include "core/checking/mistakes.h"
#include "core/parameters/parameters.h"

namespace slamscope::checking {

/// Simplifications that a course may allow, beside any mistake by its name.
inline constexpr std::string_view uncorrelated_landmarks = "uncorrelated_landmarks";
inline constexpr std::string_view turn_before_move = "turn_before_move";

/// What `check.allow` lists.
class Allowances {
 public:
  /// Throws an InputError for a name that is not known.
  explicit Allowances(const Parameters& parameters);

  [[nodiscard]] bool allows(std::string_view name) const;
  [[nodiscard]] bool allows(Bug::Id bug, int form) const;

 private:
  std::vector<std::string> names_;
};

}  // namespace slamscope::checking
