#pragma once

#include <iosfwd>
#include <string>
#include <vector>

#include <boost/program_options/options_description.hpp>
#include <boost/program_options/value_semantic.hpp>
#include <boost/program_options/variables_map.hpp>

#include "app/common/feature.h"
#include "core/log/log.h"

namespace slamscope {

/// A parsed command line.
struct Invocation {
  std::vector<std::string> operands;  ///< SOURCE and so on, as many as the command takes
  boost::program_options::variables_map options;
  Assignments parameters;  ///< every --section.key=value, checked
  std::ostream& out;
  std::ostream& err;
  Features features;
};

/// One subcommand. `run` returns the exit code, and throws an InputError for exit code 2.
struct Command {
  std::string name;      ///< empty for the window
  std::string operands;  ///< such as "SOURCE"; one in [brackets] is optional, and "SOURCE..." is several
  std::string summary;
  void (*add_options)(boost::program_options::options_description&) = nullptr;
  int (*run)(const Invocation&) = nullptr;
};

[[nodiscard]] Command window_command();
[[nodiscard]] Command run_command();
[[nodiscard]] Command info_command();
[[nodiscard]] Command render_command();
[[nodiscard]] Command simulate_command();
[[nodiscard]] Command montecarlo_command();
[[nodiscard]] Command diagnose_command();
[[nodiscard]] Command tune_command();
[[nodiscard]] Command check_command();
[[nodiscard]] Command recorder_command();
[[nodiscard]] Command homework_command();
[[nodiscard]] Command list_command();
[[nodiscard]] Command params_command();

}  // namespace slamscope
