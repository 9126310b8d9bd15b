#pragma once

#include "core/io/scenarios/scenario_text.h"

namespace slamscope {

/// The version that these programs were written for. Later ones are read too.
inline constexpr int scenario_version = 1;

[[nodiscard]] inline ScenarioText parse_scenario(std::string_view text, const std::filesystem::path& path) {
  return parse_scenario_text(text, path, scenario_version);
}

}  // namespace slamscope
