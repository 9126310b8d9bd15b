#pragma once

#include <utility>

#include "core/analysis/checking/search.h"

namespace slamscope::checking {

/// Runs the searches, the cheap ones first, until one explains every row. Each stage may do about `work`.
/// Returns the best lead, and where a fault lies that is on no list.
[[nodiscard]] std::pair<Lead, Place> find_lead(Judge& judge, double work);

}  // namespace slamscope::checking
