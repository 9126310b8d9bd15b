#pragma once

#include "core/checking/replay.h"
#include "core/checking/subject.h"

namespace slamscope::checking {

/// Runs a textbook EKF that is written as the theory says, bugs and all. Returns the work, as Judge counts
/// it.
double replay_replica(const Subject& subject, const Theory& theory, const Window& window,
                      const RowVisitor& visit);

}  // namespace slamscope::checking
