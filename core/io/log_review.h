#pragma once

#include "core/log/log.h"

namespace slamscope {

/// Adds a notice for each thing that reads well but is probably not what the log's author meant.
void review_log(Log& log);

}  // namespace slamscope
