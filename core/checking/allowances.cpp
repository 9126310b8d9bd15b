#include "core/checking/allowances.h"

#include <algorithm>

#include "core/parameters/keys.h"
#include "core/parameters/text.h"
#include "core/platform/input_error.h"

namespace slamscope::checking {

Allowances::Allowances(const Parameters& parameters) {
  std::vector<std::string> known = {std::string(uncorrelated_landmarks), std::string(turn_before_move)};
  for (int bug = 0; bug < Bug::count; ++bug) known.emplace_back(name_of(static_cast<Bug::Id>(bug)));
  const std::string& list = parameters[key::check::allow];
  for (const std::string_view name : split(list, ",; ")) {
    if (std::ranges::count(known, name) == 0)
      throw InputError("check.allow: there is no mistake " + in_quotes(name) + "; did you mean " +
                       nearest_word(name, known) + "?");
    names_.emplace_back(name);
  }
}

bool Allowances::allows(std::string_view name) const { return std::ranges::count(names_, name) > 0; }

bool Allowances::allows(Bug::Id bug, int form) const {
  return allows(name_of(bug)) || (bug == Bug::no_pose_term_in_new_landmark &&
                                  form == NewLandmarkForm::not_in_cross && allows(uncorrelated_landmarks));
}

}  // namespace slamscope::checking
