#pragma once

#include "core/checking/path/search/search.h"

// Places a fault of any shape, by checking the parts of a step that it cannot have touched.
namespace slamscope::checking {

struct Audited {
  Stage place = Stage::none;
  /// The best fit of each part. It has the choices and sigmas of that part right, whatever the rest does.
  std::vector<FilterHypothesis> fits;
};

/// Without the whole of the pose's covariance in the estimate, this can only check predict's mean.
[[nodiscard]] Audited audit_stages(ReplayScorer& scorer, const BestCandidate& leader, double work);

/// A sentence on why the audit gives this place.
[[nodiscard]] std::string_view grounds_for(Stage audited);

}  // namespace slamscope::checking
