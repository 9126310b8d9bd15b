#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/log/log.h"

namespace slamscope {

/// What a scenario file holds. In memory its paths are absolute; on disk they are relative to the file.
struct Scenario {
  std::string name;
  std::string description;    ///< one line
  std::filesystem::path log;  ///< empty: the drive is simulated
  Assignments parameters;     ///< overrides, breakpoints and edited worlds are parameters too
  Assignments view;           ///< the window's frame, zoom and layers; no effect on a run

  /// What the version of the file that it was read from means, under `parameters`.
  Assignments implied = {};

  bool operator==(const Scenario&) const = default;
};

/// The same scenario, with its implied values among its parameters.
[[nodiscard]] Scenario with_implied_values(Scenario scenario);

/// Whether the file's content says that it is a scenario file.
[[nodiscard]] bool is_scenario_file(const std::filesystem::path& path);

/// Every parameter is checked; an InputError gives the file, the line and the cause.
[[nodiscard]] Scenario read_scenario(const std::filesystem::path& path);

/// Atomic: on failure an existing file is untouched.
void write_scenario(const Scenario& scenario, const std::filesystem::path& path);

/// The scenarios compiled in from datasets/scenarios, in gallery order.
[[nodiscard]] const std::vector<Scenario>& builtin_scenarios();

}  // namespace slamscope
