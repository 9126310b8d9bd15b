#pragma once

#include <string>

#include "core/sim/simulate.h"

namespace slamscope::test {

/// The parameters of a built-in scenario, with `changes` laid over them.
[[nodiscard]] Parameters scenario_parameters(const std::string& name, const Assignments& changes = {});

/// The simulated log for those.
[[nodiscard]] Log simulate_scenario(const std::string& name, const Assignments& changes = {});

}  // namespace slamscope::test
