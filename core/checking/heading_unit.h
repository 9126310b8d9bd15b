#pragma once

#include "core/checking/subject.h"

namespace slamscope::checking {

/// Whether the estimate's headings may be degrees. Read so, wild ones in radians would look tame and mislead
/// the search.
[[nodiscard]] bool may_be_in_degrees(const Subject& subject);

}  // namespace slamscope::checking
