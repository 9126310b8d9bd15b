#pragma once

#include <vector>

#include "core/io/estimates/trajectory_reader.h"
#include "core/log/log.h"

namespace slamscope {

struct AlignedRow {
  std::size_t frame = 0;
  Pose pose = Pose::Zero();
  Vector3 tolerance = Vector3::Zero();  ///< the file's rounding, and a little for arithmetic

  [[nodiscard]] bool agrees_with(const Pose& ours) const;
};

/// Rows in order of frame.
using Alignment = std::vector<AlignedRow>;

/// The ways in which an estimate's rows may stand for a log's frames, the likeliest first: by time, and,
/// where there is a row for every frame give or take the first, by counting. Throws an InputError if there is
/// none.
[[nodiscard]] std::vector<Alignment> align_rows(const Log& log, const std::vector<TrajectoryRow>& rows);

}  // namespace slamscope
