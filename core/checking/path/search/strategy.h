#pragma once

#include "core/checking/path/search/finding.h"

namespace slamscope::checking {

/// How many shares of work all the searches together may do. It keeps a check within 300 plain runs of Woods.
inline constexpr double search_shares = 12;

/// Runs the searches, the cheap ones first, until one explains every row. Each gets a share or two of `work`.
[[nodiscard]] Finding find_best_candidate(ReplayScorer& scorer, double work);

}  // namespace slamscope::checking
