#pragma once

#include "app/cli/command.h"
#include "app/cli/progress_line.h"
#include "core/experiment/robot_description.h"

namespace slamscope {

/// --like, which open_operand() heeds.
inline void add_like_option(boost::program_options::options_description& options) {
  options.add_options()("like", boost::program_options::value<std::string>()->value_name("FILE.ini"),
                        "take the robot's description from a scenario that was saved for another log");
}

/// A source that a command names. A large bag takes a while, so a terminal shows how far it is.
[[nodiscard]] inline Source open_operand(const Invocation& invocation, std::size_t index = 0) {
  ProgressLine line("Reading", invocation.err);
  const std::string& name = invocation.operands[index];
  return invocation.options.contains("like")
             ? open_source_like(name, invocation.options["like"].as<std::string>(), invocation.parameters,
                                line.progress())
             : open_source(name, invocation.parameters, line.progress());
}

}  // namespace slamscope
