#pragma once

#include <filesystem>

#include "core/run/run.h"

namespace slamscope {

/// Writes trajectory.csv, trajectory.tum, landmarks.csv and scenario.ini into a folder, made if need be; and
/// learned.csv if the filter learns, and final.csv, map.pgm and map.yaml if the log has scans. It writes all
/// or none, and replaces no input.
void export_run(const Run& run, const Scenario& scenario, const std::filesystem::path& folder);

/// And smoothed.csv, from a pose for each frame, unless there are none.
void export_run(const Run& run, const Scenario& scenario, const std::filesystem::path& folder,
                std::span<const Pose> smoothed);

}  // namespace slamscope
