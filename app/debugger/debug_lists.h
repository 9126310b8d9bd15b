#pragma once

#include <QString>
#include <vector>

#include "core/experiment/overrides.h"
#include "core/run/breakpoints.h"

// Breakpoints and overrides are parameters, so that they are undone and saved like any other.
namespace slamscope {

class Session;

/// Empty if the parameter cannot be read, which the run itself reports.
[[nodiscard]] std::vector<Breakpoint> breakpoints_of(const Session& session);
[[nodiscard]] std::vector<Override> overrides_of(const Session& session);

void set_breakpoints(Session& session, const std::vector<Breakpoint>& breakpoints);
void set_overrides(Session& session, const std::vector<Override>& overrides, const QString& undo_label);

}  // namespace slamscope
