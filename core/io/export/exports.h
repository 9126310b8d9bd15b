#pragma once

#include <filesystem>

#include "core/platform/output_folder.h"
#include "core/run/run.h"

namespace slamscope {

/// trajectory.csv, trajectory.tum, landmarks.csv and scenario.ini for a folder; learned.csv if the filter
/// learns; final.csv, map.pgm and map.yaml if the log has scans; and smoothed.csv, if given a pose for each
/// frame.
[[nodiscard]] std::vector<OutputFile> run_files(const Run& run, const Scenario& scenario,
                                                const std::filesystem::path& folder,
                                                std::span<const Pose> smoothed = {});

/// Writes those, all or none, into a folder that is made if need be.
void export_run(const Run& run, const Scenario& scenario, const std::filesystem::path& folder);
void export_run(const Run& run, const Scenario& scenario, const std::filesystem::path& folder,
                std::span<const Pose> smoothed);

}  // namespace slamscope
