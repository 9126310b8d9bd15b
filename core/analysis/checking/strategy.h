#pragma once

#include <utility>

#include "core/analysis/checking/search.h"

namespace slamscope::checking {

/// How many shares of work all the searches together may do.
inline constexpr double search_shares = 15;

/// Runs the searches, the cheap ones first, until one explains every row. Each gets a share or two of `work`.
/// Returns the best lead, and where a fault lies that is on no list.
[[nodiscard]] std::pair<Lead, Place> find_lead(Judge& judge, double work);

}  // namespace slamscope::checking
