#pragma once

#include "core/experiment/source.h"

namespace slamscope {

/// What the start is, for a recorded log, where `stated` does not say. With a map and nothing else to go by,
/// it is found on the map. One that the reader reckoned back from the first true pose or fixes is reckoned
/// again with the delays and the calibration in `parameters`.
[[nodiscard]] Assignments default_start(const Log& log, const LogTraits& traits, const Parameters& parameters,
                                        const Assignments& stated);

/// The experiment with other values, on the same log. A start that nobody stated follows them.
[[nodiscard]] Experiment with_changes(Experiment experiment, const Assignments& changes);

}  // namespace slamscope
