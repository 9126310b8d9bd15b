#include <ostream>

#include <nlohmann/json.hpp>

#include "app/cli/report.h"
#include "core/parameters/text.h"

namespace slamscope {
namespace {

bool is_numeric(const ParameterSpec& spec) {
  return spec.type == ParameterType::number || spec.type == ParameterType::integer;
}

std::string accepted_values(const ParameterSpec& spec) {
  if (is_numeric(spec)) {
    const int digits = spec.type == ParameterType::integer ? 12 : 6;
    return format_number(spec.valid.low, digits) + " to " + format_number(spec.valid.high, digits) +
           (spec.unit.empty() ? "" : " " + spec.unit);
  }
  if (spec.type == ParameterType::choice) return join(spec.choices, ", ");
  return spec.type == ParameterType::flag   ? "true, false"
         : spec.type == ParameterType::path ? "a file"
                                            : "text";
}

void print_parameters_as_json(std::ostream& out) {
  Json json = Json::array();
  for (const ParameterSpec& spec : parameter_table()) {
    Json row = {{"name", spec.name},
                {"label", spec.label},
                {"unit", spec.unit},
                {"default", spec.default_value},
                {"help", spec.help}};
    if (is_numeric(spec)) row["range"] = {spec.valid.low, spec.valid.high};
    if (spec.type == ParameterType::choice) row["choices"] = spec.choices;
    json.push_back(std::move(row));
  }
  print_json(json, out);
}

void print_parameters_as_markdown(std::ostream& out) {
  out << "# Parameters\n\n"
         "Each is a flag (`--section.key=value`), a line of a scenario file (`key = value` under "
         "`[section]`) and, where it\n"
         "applies, a control in the window. Units are SI and radians; an angle may end in `deg`. A later "
         "source wins:\n"
         "the default, the log's suggestion, the scenario file, a flag, a slider.\n\n"
         "With [several sensors](sensors.md), `sensor.KEY` is the first one's and `sensor.NAME.KEY` "
         "another's.\n\n"
         "`slamscope params --markdown > docs/parameters.md` writes this page.\n";
  std::vector<std::string_view> sections;
  for (const ParameterSpec& spec : parameter_table()) {
    if (std::find(sections.begin(), sections.end(), spec.section()) == sections.end())
      sections.push_back(spec.section());
  }
  for (const std::string_view section : sections) {
    out << "\n## " << section << "\n\n| name | default | values | meaning |\n|---|---|---|---|\n";
    for (const ParameterSpec& spec : parameter_table()) {
      if (spec.section() != section) continue;
      out << "| `" << spec.name << "` | " << spec.default_value << " | " << accepted_values(spec) << " | "
          << spec.help << " |\n";
    }
  }
}

int list_parameters(const Invocation& invocation) {
  if (invocation.options.contains("json")) {
    print_parameters_as_json(invocation.out);
  } else if (invocation.options.contains("markdown")) {
    print_parameters_as_markdown(invocation.out);
  } else {
    for (const ParameterSpec& spec : parameter_table()) {
      invocation.out << "--" << spec.name << '=' << spec.default_value << "  (" << accepted_values(spec)
                     << ")\n    " << spec.help << '\n';
    }
  }
  return 0;
}

}  // namespace

Command params_command() {
  return {"params", "", "Lists every parameter.",
          [](boost::program_options::options_description& options) {
            add_json_option(options);
            options.add_options()("markdown", "print the manual's reference page");
          },
          list_parameters};
}

}  // namespace slamscope
