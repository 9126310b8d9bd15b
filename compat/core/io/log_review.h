#pragma once

#include "core/io/review/log_review.h"

namespace slamscope {

void suggest_from_scans_as_released(Log& log);

/// Also surveys the log's scans.
inline void review_log(Log& log) {
  review_readings(log);
  suggest_from_scans_as_released(log);
}

}  // namespace slamscope
