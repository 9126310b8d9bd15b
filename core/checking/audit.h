#pragma once

#include "core/checking/search.h"

// Places a fault of any shape, by checking the parts of a step that it cannot have touched.
namespace slamscope::checking {

struct Audited {
  Place place = Place::none;
  /// The best fit of each part. It has the choices and sigmas of that part right, whatever the rest does.
  std::vector<Theory> fits;
};

/// Without the whole of the pose's covariance in the estimate, this can only check predict's mean.
[[nodiscard]] Audited audit_stages(Judge& judge, const Lead& lead, double work);

/// A sentence on why the audit gives this place.
[[nodiscard]] std::string_view grounds_for(Place audited);

}  // namespace slamscope::checking
