#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "core/io/scenarios/scenario.h"

namespace slamscope {

/// Version 2 reads all of a log's streams, and version 1 a single one.
inline constexpr int newest_scenario_version = 2;

struct ScenarioText {
  Scenario scenario;
  double order = 1e9;  ///< its place in the gallery
};

/// Reads decoded text as if it were the file `path`, to whose folder its paths are relative. If the file is
/// of a later version than the caller was written for and cannot be read, the error names that version first.
[[nodiscard]] ScenarioText parse_scenario_text(std::string_view text, const std::filesystem::path& path,
                                               int known_version = newest_scenario_version);

/// The text to save in `folder`.
[[nodiscard]] std::string format_scenario(const Scenario& scenario, const std::filesystem::path& folder);

}  // namespace slamscope
