#pragma once

#include <filesystem>
#include <optional>

#include "core/run/run.h"

namespace slamscope::test {

/// A run's final path against the references of the public building logs.
struct BuildingErrors {
  double rmse = 0;  ///< from references/NAME.csv, after a rigid fit [m]
  /// The mean errors of Kümmerle et al.'s relative poses, where there are any [m, rad].
  std::optional<double> relations_distance;
  std::optional<double> relations_angle;
};

/// `references` is the path of those files, without an extension.
[[nodiscard]] BuildingErrors building_errors(const Run& run, const std::filesystem::path& references);

}  // namespace slamscope::test
