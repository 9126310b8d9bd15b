#include "app/debugger/debug_lists.h"

#include "app/session/session.h"
#include "core/parameters/keys.h"
#include "core/platform/input_error.h"

namespace slamscope {

std::vector<Breakpoint> breakpoints_of(const Session& session) {
  try {
    return parse_breakpoints(session.parameters()[key::debug::breakpoints]);
  } catch (const InputError&) {
    return {};
  }
}

std::vector<Override> overrides_of(const Session& session) {
  try {
    return parse_overrides(session.parameters()[key::debug::overrides]);
  } catch (const InputError&) {
    return {};
  }
}

void set_breakpoints(Session& session, const std::vector<Breakpoint>& breakpoints) {
  session.set_parameters({{key::debug::breakpoints, format_breakpoints(breakpoints)}}, "Edit breakpoints");
}

void set_overrides(Session& session, const std::vector<Override>& overrides, const QString& undo_label) {
  session.set_parameters({{key::debug::overrides, format_overrides(overrides)}}, undo_label);
}

}  // namespace slamscope
