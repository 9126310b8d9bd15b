#pragma once

#include "core/experiment/source.h"

// What is done to a log before the filter sees it: it is repaired, and each stream
// is put on the odometry's clock.
namespace slamscope {

struct ConditionedLog {
  std::shared_ptr<const Log> log;  ///< the experiment's own, if there was nothing to do
  std::vector<std::string> notices;
};

/// Throws an InputError for a delay that is longer than the log.
[[nodiscard]] ConditionedLog condition_log(const Experiment& experiment);

/// The values that ask for none of that, but for the delays.
[[nodiscard]] Assignments no_conditioning(const Log& log);

/// The same experiment with that done once and for all, for work that runs it many times.
[[nodiscard]] Experiment conditioned(Experiment experiment);

}  // namespace slamscope
