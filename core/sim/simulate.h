#pragma once

#include <memory>
#include <vector>

#include "core/log/log.h"
#include "core/parameters/parameters.h"
#include "core/platform/progress.h"

namespace slamscope {

/// What the files named by `sim.controls` and `sim.map` hold; the simulator itself reads no file.
struct SimulatorFiles {
  std::shared_ptr<const Log> controls;
  std::shared_ptr<const Log> map;
};

/// A drive with ground truth. Frame 0 is the start pose; `sim.seed` moves the noise, not the world or the
/// path.
[[nodiscard]] Log simulate(const Parameters& parameters, const SimulatorFiles& files = {},
                           const Progress& progress = {});

/// A simulated drive has its true pose in every frame, as all its stamps are right. This is the log that
/// clocks with the planted delays would have written.
[[nodiscard]] Log with_planted_delays(Log log, const Parameters& parameters);

/// The parameters under which the filter's own models describe what the simulator really does.
[[nodiscard]] Parameters actual_parameters(const Parameters& assumed);

/// Turns `sim.link` and `sim.link_robot` off and pins the simulator where it now is, so that the log stays
/// the same.
[[nodiscard]] Assignments unlink_simulator(const Parameters& parameters);

}  // namespace slamscope
