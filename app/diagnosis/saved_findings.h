#pragma once

#include <optional>

#include "core/diagnosis/findings.h"

namespace slamscope {

struct Diagnosed {
  FaultReport report;
  Assignments changes;    ///< to the source, that it was made with
  bool is_whole = false;  ///< else it only has what tuning came across
};

/// Adds "diagnosis" and "finding.N" to the view of a scenario that is saved with the parameters `now`.
void save_findings(const Diagnosed& diagnosed, const Source& source, const Parameters& now,
                   Assignments& view);

/// Empty if the view has none. Throws an InputError if they are damaged, or are those of another log.
[[nodiscard]] std::optional<Diagnosed> saved_findings(const Assignments& view, const Source& source);

}  // namespace slamscope
