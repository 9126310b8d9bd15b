#pragma once

#include <optional>

#include "core/checking/search.h"

namespace slamscope::checking {

struct Finding {
  Lead lead;
  Place place = Place::none;  ///< of a fault that is on no list
  BugForms likely_bugs{};     ///< where the lead does not explain every row
  bool is_audited = false;    ///< the place is the audit's, and no model of the fault fits
  double slack = 0;           ///< by which the lead may miss a row's rounding [m, rad]
};

/// Weighs what the exact searches found against the audit's place, and against a lead that needs slack.
[[nodiscard]] Finding conclude(Finding exact, Place audited, const std::optional<Finding>& rough);

}  // namespace slamscope::checking
