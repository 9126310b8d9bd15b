#pragma once

#include "app/cli/command.h"
#include "app/cli/progress_line.h"
#include "core/experiment/source.h"

namespace slamscope {

/// The source that a command names first. A large bag takes a while, so a terminal shows how far it is.
[[nodiscard]] inline Source open_operand(const Invocation& invocation) {
  ProgressLine line("Reading", invocation.err);
  return open_source(invocation.operands[0], invocation.parameters, line.progress());
}

}  // namespace slamscope
