#pragma once

#include <span>
#include <vector>

#include "core/math/types.h"

namespace slamscope {

struct Run;

/// The points of a run's scans, thinned to what can be painted for every frame of a film. They stay in the
/// sensor's frame, so that either path can place them.
struct ScanCloud {
  std::vector<std::size_t> frames;
  std::vector<Pose> mounts;       ///< of the sensor of each frame
  std::vector<std::size_t> ends;  ///< of each frame's points
  std::vector<Eigen::Vector2f> points;

  [[nodiscard]] std::span<const Eigen::Vector2f> scan(std::size_t k) const {
    const std::size_t begin = k == 0 ? 0 : ends[k - 1];
    return std::span(points).subspan(begin, ends[k] - begin);
  }
};

[[nodiscard]] ScanCloud make_scan_cloud(const Run& run);

}  // namespace slamscope
