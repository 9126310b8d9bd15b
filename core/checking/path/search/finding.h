#pragma once

#include "core/checking/path/search/search.h"

namespace slamscope::checking {

struct Finding {
  BestCandidate leader;
  Stage place = Stage::none;  ///< of a fault that is on no list
  BugForms likely_bugs{};     ///< where the candidate does not explain every row
  bool is_audited = false;    ///< the place is the audit's, and no model of the fault fits
};

/// Weighs what the searches found against the audit's place.
[[nodiscard]] Finding conclude(Finding exact, Stage audited);

}  // namespace slamscope::checking
