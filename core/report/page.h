#pragma once

#include "core/report/recordings.h"

namespace slamscope {

/// One HTML page for a colleague, which needs no other file and no network. `combined` is null for one
/// recording.
[[nodiscard]] std::string report_page(std::span<const Examination> recordings,
                                      const CombinedExamination* combined, const std::string& command);

/// The command that diagnoses these sources with these flags.
[[nodiscard]] std::string diagnose_command_line(std::span<const std::string> sources,
                                                const Assignments& flags);

}  // namespace slamscope
