#include "tests/support/simulation.h"

#include <stdexcept>

#include "core/io/scenarios/scenario.h"

namespace slamscope::test {

Parameters scenario_parameters(const std::string& name, const Assignments& changes) {
  for (const Scenario& scenario : builtin_scenarios()) {
    if (scenario.name != name) continue;
    Parameters parameters;
    parameters.apply(overlay(scenario.parameters, changes));
    return parameters;
  }
  throw std::invalid_argument("no built-in scenario " + name);
}

Log simulate_scenario(const std::string& name, const Assignments& changes) {
  return simulate(scenario_parameters(name, changes));
}

}  // namespace slamscope::test
