#pragma once

#include <iosfwd>
#include <string>
#include <vector>

namespace slamscope {

inline constexpr int exit_filter_failed = 1;
inline constexpr int exit_bad_input = 2;

/// Runs the program on its arguments (without its own name), and returns the exit code.
[[nodiscard]] int run_command_line(const std::vector<std::string>& arguments, std::ostream& out,
                                   std::ostream& err);

}  // namespace slamscope
