#include <nlohmann/json.hpp>

#include "app/cli/report.h"

namespace slamscope {
namespace {

int list_scenarios(const Invocation& invocation) {
  Json json = Json::array();
  std::vector<std::vector<std::string>> rows;
  for (const Scenario& scenario : builtin_scenarios()) {
    json.push_back({{"name", scenario.name}, {"description", scenario.description}});
    rows.push_back({scenario.name, scenario.description});
  }
  if (invocation.options.contains("json")) {
    print_json(json, invocation.out);
  } else {
    print_table(rows, invocation.out);
  }
  return 0;
}

}  // namespace

Command list_command() {
  return {"list", "", "Lists the built-in scenarios.", add_json_option, list_scenarios};
}

}  // namespace slamscope
