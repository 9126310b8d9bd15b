#pragma once

#include <span>
#include <string>
#include <string_view>

#include "core/log/log.h"

namespace slamscope {

/// A sensor's label, such as "Front Lidar" or "/front/scan", as a name that fits in `sensor.NAME.KEY` and
/// differs from those `taken`, and from "gps", "compass" and "gyro".
[[nodiscard]] std::string stream_name_for(std::string_view label, std::span<const SensorStream> taken);

/// Point 3 and tag 3 are two landmarks. Where kinds share ids, this gives the later kind new ones, which keep
/// names such as "tag 3". Each true landmark must have its kind by then.
void separate_landmark_ids(Log& log);

[[nodiscard]] bool holds_stream(const Frame& frame, int stream);

/// The log with this stream's sightings, scans and true landmarks alone.
[[nodiscard]] Log only_stream(const Log& log, int stream);

[[nodiscard]] std::string_view describe(LandmarkKind kind);

}  // namespace slamscope
