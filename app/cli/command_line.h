#pragma once

#include <iosfwd>
#include <string>
#include <vector>

#include "app/common/exit_codes.h"
#include "app/common/feature.h"

namespace slamscope {

/// Runs the program on its arguments (without its own name), and returns the exit code. A window gets
/// `features`.
[[nodiscard]] int run_command_line(const std::vector<std::string>& arguments, std::ostream& out,
                                   std::ostream& err, Features features = {});

}  // namespace slamscope
