#pragma once

#include "core/checking/path/numbers/recovery.h"

namespace slamscope::checking {

/// What the search has established, before it is put in words.
struct Evidence {
  Recovered found;
  /// The rows in which `found` holds. With none, it is only the nearest correct filter.
  Window proven;
  bool explains_all = false;
  Stage place = Stage::none;  ///< of a fault that is on no list
  bool is_audited = false;    ///< the place is the audit's, and no model of the fault fits
  BugForms likely_bugs{};     ///< not in `found`: they come close to the path, but do not repeat it
  FilterHypothesis correct;   ///< the nearest filter without a bug
  std::optional<std::size_t>
      wild_row;              ///< of the estimate: the first that is absurdly far away, or no number
  bool updates_show = true;  ///< other weights for the sensor would have given other rows
};

[[nodiscard]] Evidence gather_evidence(const PathProblem& problem, const Progress& progress);

}  // namespace slamscope::checking
