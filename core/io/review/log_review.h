#pragma once

#include "core/log/log.h"

namespace slamscope {

/// Adds a notice for each thing that reads well but is probably not what the log's author meant. A log of
/// scans that comes without settings gets them from its scans.
void review_readings(Log& log);

}  // namespace slamscope
