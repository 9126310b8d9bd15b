#pragma once

#include <optional>

#include "core/checking/judge.h"

namespace slamscope::checking {

/// A row that predict alone gives had no update, whatever the filter's sigmas and the bugs of its update. If
/// updates show only where something is near, that gives the range limit. The file is read as in `like`.
[[nodiscard]] std::optional<RangeLimit> survey_range_limit(Judge& judge, const Theory& like);

}  // namespace slamscope::checking
