#include "core/io/scenarios/scenario.h"

#include <algorithm>
#include <utility>

#include "core/io/files/embedded_files.h"
#include "core/io/files/input_file.h"
#include "core/io/scenarios/scenario_text.h"
#include "core/io/text/encoding.h"
#include "core/parameters/parameter_spec.h"
#include "core/parameters/parameters.h"
#include "core/parameters/text.h"
#include "core/platform/atomic_file.h"
#include "core/platform/file_endings.h"

namespace slamscope {

bool is_scenario_file(const std::filesystem::path& path) {
  const std::string head = lower_case(decode_head(read_head(path)));
  bool is_first = true;
  for (const std::string_view line : split(head, "\n")) {
    if (line[0] == '#' || line[0] == ';') continue;
    const bool opens_file = std::exchange(is_first, false);
    const std::size_t end = line.find_first_of("]=");
    if (end == std::string_view::npos) continue;
    if (line[0] != '[') {
      // Further down, this could be a row of a table log's suggestions.
      if (opens_file && find_parameter(trim(line.substr(0, end))) != nullptr) return true;
      continue;
    }
    const std::string_view heading = trim(line.substr(1, end - 1));
    const std::string_view section = heading.substr(0, heading.find('.'));  // as in [sensor.rear]
    if (section == "recipe") return false;
    const auto& table = parameter_table();
    if (section == "scenario" || std::any_of(table.begin(), table.end(),
                                             [&](const auto& spec) { return spec.section() == section; })) {
      return true;
    }
  }
  return false;
}

Scenario with_implied_values(Scenario scenario) {
  scenario.parameters = overlay(std::exchange(scenario.implied, {}), scenario.parameters);
  return scenario;
}

Scenario read_scenario(const std::filesystem::path& path) {
  return parse_scenario_text(decode_text(read_file(path), name_of(path)), path).scenario;
}

void write_scenario(const Scenario& scenario, const std::filesystem::path& path) {
  refuse_other_format(path, ".ini");
  write_atomically(path, format_scenario(scenario, path.parent_path()));
}

const std::vector<Scenario>& builtin_scenarios() {
  static const std::vector<Scenario> gallery = [] {
    std::vector<ScenarioText> texts;
    for (const EmbeddedFile& file : embedded_files()) {
      if (!file.name.starts_with("scenarios/")) continue;
      texts.push_back(parse_scenario_text(file.content, std::filesystem::path("/") / file.name));
    }
    std::stable_sort(texts.begin(), texts.end(),
                     [](const auto& a, const auto& b) { return a.order < b.order; });
    std::vector<Scenario> scenarios;
    scenarios.reserve(texts.size());
    for (ScenarioText& text : texts) scenarios.push_back(std::move(text.scenario));
    return scenarios;
  }();
  return gallery;
}

}  // namespace slamscope
