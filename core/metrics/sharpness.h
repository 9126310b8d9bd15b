#pragma once

#include <optional>
#include <vector>

#include "core/metrics/summary.h"

namespace slamscope {

/// How well a run's scans lie on each other: of the points that another scan also covers, the share within 5
/// cm of its surfaces, the rest being points that its beams passed through. Empty if there are too few. Two
/// sensors may scan at different heights and see different things, so it takes the first that has scans.
struct Sharpness {
  std::optional<double> estimate;
  std::optional<double> odometry;
};

[[nodiscard]] Sharpness scan_sharpness(const Run& run, FrameRange range = {});

/// Up to `most` frames with this stream's scans, evenly spread over the robot's motion, so
/// that a stop gives only one.
[[nodiscard]] std::vector<std::size_t> spread_scans(const Run& run, int stream, std::size_t most,
                                                    FrameRange range = {});

}  // namespace slamscope
