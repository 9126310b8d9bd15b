#pragma once

#include <memory>
#include <vector>

#include "core/log/log.h"
#include "core/log/progress.h"
#include "core/parameters/parameters.h"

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

/// Turns `sim.link` off and pins the simulator's noise where it now is, so that the log stays the same.
[[nodiscard]] Assignments unlink_simulator(const Parameters& parameters);

}  // namespace slamscope
