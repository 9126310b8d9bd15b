#pragma once

#include "core/platform/output_folder.h"
#include "core/run/run.h"

namespace slamscope {

/// What export_run() writes into this folder.
[[nodiscard]] std::vector<OutputFile> run_files(const Run& run, const Scenario& scenario,
                                                const std::filesystem::path& folder,
                                                std::span<const Pose> smoothed);

}  // namespace slamscope
