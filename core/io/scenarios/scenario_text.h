#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "core/io/scenarios/scenario.h"

namespace slamscope {

inline constexpr int scenario_version = 1;

struct ScenarioText {
  Scenario scenario;
  double order = 1e9;  ///< its place in the gallery
};

/// Reads decoded text as if it were the file `path`, to whose folder its paths are relative.
[[nodiscard]] ScenarioText parse_scenario(std::string_view text, const std::filesystem::path& path);

/// The text to save in `folder`.
[[nodiscard]] std::string format_scenario(const Scenario& scenario, const std::filesystem::path& folder);

}  // namespace slamscope
