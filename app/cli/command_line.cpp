#include "app/cli/command_line.h"

#include <algorithm>
#include <ostream>

#include <boost/program_options/parsers.hpp>
#include <boost/program_options/positional_options.hpp>

#include "app/cli/command.h"
#include "app/version.h"
#include "core/parameters/parameters.h"
#include "core/parameters/text.h"
#include "core/platform/input_error.h"

namespace slamscope {
namespace {

namespace po = boost::program_options;

std::string usage_of(const Command& command) {
  return "slamscope " + (command.name.empty() ? "" : command.name + " ") + command.operands;
}

void print_overview(const std::vector<Command>& commands, std::ostream& out) {
  out << "Slamscope: a debugger for EKF localization and SLAM.\n\n";
  for (const Command& command : commands) {
    std::string usage = usage_of(command);
    usage.resize(std::max<std::size_t>(usage.size(), 38), ' ');
    out << "  " << usage << command.summary << '\n';
  }
  out << "\nSOURCE is a built-in scenario, a scenario file, a log file or a log folder.\n"
         "Any parameter is a flag, --section.key=value, in SI units; an angle may end in \"deg\".\n"
         "\"slamscope COMMAND --help\" lists a command's options; --version prints the version.\n"
         "Exit code: 0 on success, 1 if the filter stopped early, 2 on bad input or usage.\n";
}

bool is_value_of(const ParameterSpec& spec, const std::string& word) {
  try {
    Parameters().set(spec.name, word);
    return true;
  } catch (const InputError&) {
    return false;
  }
}

/// Moves every --section.key out of the arguments. Anything else that the command lacks is a mistyped one.
Assignments take_parameters(std::vector<std::string>& arguments, const po::options_description& options) {
  Assignments assignments;
  std::vector<std::string> rest;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const std::string& argument = arguments[i];
    if (argument == "--") {
      rest.insert(rest.end(), arguments.begin() + static_cast<std::ptrdiff_t>(i), arguments.end());
      break;
    }
    const std::size_t equals = argument.find('=');
    const std::string name = argument.starts_with("--") ? argument.substr(2, equals - 2) : "";
    const bool value_follows = i + 1 < arguments.size() && !arguments[i + 1].starts_with("--");
    if (const po::option_description* const option =
            name.empty() ? nullptr : options.find_nothrow(name, false);
        name.empty() || option != nullptr) {
      if (option != nullptr && option->semantic()->min_tokens() > 0 && equals == std::string::npos &&
          !value_follows)
        throw InputError(argument + " needs a value");
      rest.push_back(argument);
    } else if (name.find('.') == std::string::npos) {
      std::vector<std::string> names;
      for (const auto& option : options.options()) names.push_back(option->long_name());
      for (const ParameterSpec& spec : parameter_table()) names.push_back(spec.name);
      throw InputError("there is no option " + in_quotes("--" + name) + "; did you mean --" +
                       nearest_word(name, names) + "?");
    } else if (const ParameterSpec& spec = parameter(name); equals != std::string::npos) {
      assignments[name] = argument.substr(equals + 1);
    } else if (value_follows && (spec.type != ParameterType::flag || is_value_of(spec, arguments[i + 1]))) {
      assignments[name] = arguments[++i];
    } else if (spec.type == ParameterType::flag) {
      assignments[name] = "true";
    } else {
      throw InputError(argument + " needs a value, as in --" + spec.name + "=" + spec.default_value);
    }
  }
  Parameters().apply(assignments);
  arguments = std::move(rest);
  return assignments;
}

int invoke(const Command& command, std::vector<std::string> arguments, std::ostream& out, std::ostream& err,
           Features features) {
  po::options_description options("Options", 100);
  if (command.add_options != nullptr) command.add_options(options);
  options.add_options()("help,h", "print this help");
  Invocation invocation{{}, {}, take_parameters(arguments, options), out, err, features};

  const auto style = po::command_line_style::default_style & ~po::command_line_style::allow_guessing;
  const po::parsed_options parsed = po::command_line_parser(arguments).options(options).style(style).run();
  po::store(parsed, invocation.options);
  if (invocation.options.contains("help")) {
    out << "Usage: " << usage_of(command) << " [options] [--section.key=value ...]\n"
        << command.summary << "\n\n"
        << options;
    return 0;
  }
  po::notify(invocation.options);

  invocation.operands = po::collect_unrecognized(parsed.options, po::include_positional);
  const auto operands = split(command.operands, " ");
  if (invocation.operands.size() > operands.size() && !command.operands.ends_with("...")) {
    throw InputError("unexpected argument " + in_quotes(invocation.operands[operands.size()]) +
                     "; usage: " + usage_of(command));
  }
  if (const std::size_t given = invocation.operands.size();
      given < operands.size() && operands[given][0] != '[') {
    throw InputError(std::string(operands[given].substr(0, operands[given].find("..."))) +
                     " is missing; usage: " + usage_of(command));
  }
  return command.run(invocation);
}

int dispatch(const std::vector<std::string>& arguments, std::ostream& out, std::ostream& err,
             Features features) {
  const std::vector<Command> commands = {
      window_command(),     run_command(),      info_command(),  render_command(), simulate_command(),
      montecarlo_command(), diagnose_command(), tune_command(),  check_command(),  recorder_command(),
      homework_command(),   list_command(),     params_command()};
  const std::string first = arguments.empty() ? "" : arguments.front();
  if (first == "--help" || first == "-h" || first == "help") {
    print_overview(commands, out);
    return 0;
  }
  if (first == "--version") {
    out << "slamscope " << version << '\n';
    return 0;
  }
  std::vector<std::string> names;
  for (const Command& command : commands) {
    if (command.name.empty()) continue;
    if (command.name == first)
      return invoke(command, {arguments.begin() + 1, arguments.end()}, out, err, features);
    names.push_back(command.name);
  }
  if (arguments.size() > 1 && !first.starts_with('-') && !arguments[1].starts_with('-')) {
    throw InputError("there is no command " + in_quotes(first) + "; did you mean " +
                     nearest_word(first, names) + "?");
  }
  return invoke(commands.front(), arguments, out, err, features);
}

}  // namespace

int run_command_line(const std::vector<std::string>& arguments, std::ostream& out, std::ostream& err,
                     Features features) {
  try {
    const int code = dispatch(arguments, out, err, features);
    if (!out.flush()) throw InputError("the output could not be written");
    return code;
  } catch (const std::bad_alloc&) {
    err << "slamscope: out of memory\n";
  } catch (const std::exception& error) {
    err << "slamscope: " << error.what() << '\n';
  }
  return exit_bad_input;
}

}  // namespace slamscope
