#pragma once

#include "core/diagnosis/sources/motion_source.h"

namespace slamscope::faults {

/// Windows that are long enough for the motion in them to stand out of the source's noise, in order of time.
/// `speed` is the robot's usual one [m/s].
[[nodiscard]] std::vector<Window> long_windows(const MotionSources& sources, std::size_t index, double speed);

/// Windows that are as short as that noise allows, to tell when something happened. With `across_the_map`
/// they also join two mapped landmarks, where no one landmark is seen throughout.
[[nodiscard]] std::vector<Window> brief_windows(const MotionSource& source, double speed,
                                                bool across_the_map);

/// Up to `most` of them, evenly spread.
[[nodiscard]] std::vector<Window> spread_out(const std::vector<Window>& windows, std::size_t most);

}  // namespace slamscope::faults
