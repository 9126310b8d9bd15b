#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/io/estimates/trajectory_reader.h"

namespace slamscope {

/// What a row of an estimate may hold beside the pose. Each rounding is half a unit in the last digit.
struct EstimateExtras {
  std::optional<Matrix3> covariance;  ///< of the pose; NaN for an entry that the file lacks
  Matrix3 covariance_rounding = Matrix3::Zero();
  std::vector<Point> landmarks;  ///< one for each of EstimateTable::landmark_ids; NaN until it is mapped
  double landmark_rounding = 0;
};

/// Somebody's own estimate, however they saved it.
struct EstimateTable {
  std::vector<TrajectoryRow> rows;
  bool has_times = true;                    ///< else a row's time is its number, from 0
  std::vector<EstimateExtras> extras = {};  ///< one for each row, or none
  std::vector<int> landmark_ids = {};
  std::vector<std::string> notes = {};  ///< what was assumed or left out, as sentences
};

/// Reads a text table, with or without a header and a time column, upright or transposed; a TUM trajectory;
/// or a .npy, .npz or .mat file. Throws an InputError that says what to save.
[[nodiscard]] EstimateTable read_estimate(const std::filesystem::path& path, std::int64_t time_origin = 0);

}  // namespace slamscope
