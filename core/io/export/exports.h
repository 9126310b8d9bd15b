#pragma once

#include <filesystem>

#include "core/run/run.h"

namespace slamscope {

/// Writes trajectory.csv, trajectory.tum, landmarks.csv and scenario.ini into a folder, made if need be; and
/// learned.csv if the filter learns.
void export_run(const Run& run, const Scenario& scenario, const std::filesystem::path& folder);

}  // namespace slamscope
