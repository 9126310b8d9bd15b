#include "core/io/scenarios/scenario_text.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/io/files/input_file.h"
#include "core/io/text/ini.h"
#include "core/io/text/numbers.h"
#include "core/parameters/keys.h"
#include "core/parameters/parameters.h"
#include "core/parameters/text.h"
#include "core/platform/input_error.h"

namespace slamscope {
namespace {

/// `stops` holds what begins a comment even with no space before it; free text has nothing of the kind.
std::string without_comment(const IniEntry& entry, std::string_view stops = {}) {
  if (entry.quoted) return entry.value;
  const std::string_view value = entry.value;
  if (value.starts_with('#') || value.starts_with(';')) return {};
  return std::string(
      trim(value.substr(0, std::min({value.find_first_of(stops), value.find(" #"), value.find("\t#")}))));
}

std::filesystem::path stored_path(const IniEntry& entry, const std::filesystem::path& folder) {
  std::string text = without_comment(entry);
  if (!entry.quoted) text = trim(std::string_view(text).substr(0, text.find(" ;")));
  if (text.empty()) return {};
  std::error_code ignored;
  if (!std::filesystem::exists(folder / text, ignored)) std::replace(text.begin(), text.end(), '\\', '/');
  return (folder / text).lexically_normal();
}

std::string relative_path(const std::filesystem::path& path, const std::filesystem::path& folder) {
  if (path.empty()) return {};
  // Links in the folders are followed, because ".." follows them too.
  const std::filesystem::path absolute = std::filesystem::absolute(path);
  std::error_code error;
  const auto parent = std::filesystem::weakly_canonical(absolute.parent_path(), error);
  return (error ? absolute : (parent / absolute.filename()).lexically_proximate(folder)).string();
}

std::string from_a_newer_slamscope(double version, int known) {
  return "this scenario has format version " + format_number(version) +
         ", from a newer Slamscope; this one reads up to version " + std::to_string(known);
}

int checked_version(const IniEntry& entry) {
  const double version = parse_number(without_comment(entry, "#;")).value_or(0);
  if (version > newest_scenario_version)
    throw InputError(from_a_newer_slamscope(version, newest_scenario_version));
  if (version < 1 || version != std::floor(version))
    throw InputError("the version is " + in_quotes(entry.value) + "; expected " +
                     std::to_string(newest_scenario_version));
  return static_cast<int>(version);
}

/// Version 1 knew one stream of sightings, no gyro beside the wheels and one σ for all fixes.
Assignments implied_by_version(int version, const Scenario& scenario) {
  const auto controls = scenario.parameters.find(key::sim::controls);
  const bool reads_a_log =
      !scenario.log.empty() || (controls != scenario.parameters.end() && !controls->second.empty());
  return version == 1 && reads_a_log ? Assignments{assign(key::import::streams, StreamUse::single)}
                                     : Assignments{};
}

void read_heading(const IniEntry& entry, const std::filesystem::path& folder, ScenarioText& result) {
  const std::string key = lower_case(entry.key);
  if (key == "name") {
    result.scenario.name = without_comment(entry);
  } else if (key == "description") {
    result.scenario.description = without_comment(entry);
  } else if (key == "log") {
    result.scenario.log = stored_path(entry, folder);
  } else if (key == "order") {
    const auto order = parse_number(without_comment(entry, "#;"));
    if (!order) throw InputError("the order is " + in_quotes(entry.value) + "; expected a number");
    result.order = *order;
  } else if (key != "version") {
    throw InputError("[scenario] has no key " + in_quotes(entry.key) +
                     "; it takes version, name, description, log and order");
  }
}

std::string parameter_value(const IniEntry& entry, const ParameterSpec& spec,
                            const std::filesystem::path& folder) {
  if (spec.type == ParameterType::path) return stored_path(entry, folder).string();
  if (spec.type == ParameterType::text) return without_comment(entry);
  const std::string value = without_comment(entry, "#;");
  return with_decimal_point(value);
}

std::filesystem::path real_folder(const std::filesystem::path& folder) {
  const std::filesystem::path absolute = std::filesystem::absolute(folder.empty() ? "." : folder);
  std::error_code error;
  const std::filesystem::path real = std::filesystem::weakly_canonical(absolute, error);
  return error ? absolute : real;
}

}  // namespace

ScenarioText parse_scenario_text(std::string_view text, const std::filesystem::path& path,
                                 int known_version) {
  std::vector<IniEntry> entries = parse_ini(text, name_of(path));
  if (entries.empty()) throw InputError(name_of(path) + ": the scenario is empty");
  // The version comes first: a newer file is refused for that, not for a parameter that we lack.
  const auto is_version = [](const IniEntry& e) {
    return e.section == "scenario" && lower_case(e.key) == "version";
  };
  std::stable_partition(entries.begin(), entries.end(), is_version);

  const std::filesystem::path folder = real_folder(path.parent_path());
  ScenarioText result;
  result.scenario.name = path.stem().string();
  int version = 1;  // of a file that states none
  Parameters checked;
  std::map<std::string, std::size_t> first_lines;
  for (const IniEntry& entry : entries) {
    try {
      const std::string name = (entry.section.empty() ? "" : entry.section + ".") + lower_case(entry.key);
      if (const auto [first, fresh] = first_lines.emplace(name, entry.line); !fresh) {
        throw InputError(name + " was already set on line " + std::to_string(first->second));
      }
      if (is_version(entry)) version = checked_version(entry);
      if (entry.section == "scenario") {
        read_heading(entry, folder, result);
      } else if (entry.section == "view") {
        result.scenario.view[entry.key] = without_comment(entry);
      } else {
        const std::string value = parameter_value(entry, parameter(name), folder);
        checked.set(name, value);
        result.scenario.parameters[name] = value;
      }
    } catch (const InputError& error) {
      const auto place = [&](const IniEntry& at) {
        return name_of(path) + ", line " + std::to_string(at.line) + ": ";
      };
      const std::string newer =
          version > known_version
              ? place(entries.front()) + from_a_newer_slamscope(version, known_version) + ". "
              : "";
      throw InputError(newer + place(entry) + error.what());
    }
  }
  result.scenario.implied = implied_by_version(version, result.scenario);
  return result;
}

std::string format_scenario(const Scenario& scenario, const std::filesystem::path& folder) {
  const std::filesystem::path base = real_folder(folder);
  std::string text = "[scenario]\n" + format_ini_entry("version", std::to_string(newest_scenario_version)) +
                     format_ini_entry("name", scenario.name);
  if (!scenario.description.empty()) text += format_ini_entry("description", scenario.description);
  if (!scenario.log.empty()) text += format_ini_entry("log", relative_path(scenario.log, base));

  std::string_view section;
  for (const auto& [name, value] : overlay(scenario.implied, scenario.parameters)) {
    const ParameterSpec& spec = parameter(name);
    if (spec.section() != section) text.append("\n[").append(section = spec.section()).append("]\n");
    text += format_ini_entry(name.substr(section.size() + 1),
                             spec.type == ParameterType::path ? relative_path(value, base) : value);
  }
  if (!scenario.view.empty()) text += "\n[view]\n";
  for (const auto& [key, value] : scenario.view) text += format_ini_entry(key, value);
  return text;
}

}  // namespace slamscope
