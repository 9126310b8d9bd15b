#pragma once

#include "core/io/text/stamp.h"
#include "core/io/text/table.h"
#include "core/log/log.h"

namespace slamscope {

/// The rows of a table that have a time.
struct TimedRows {
  Table table;
  std::vector<std::pair<std::size_t, Timestamp>> times;
};

/// Offers each named column of numbers that no reader took as a signal to plot.
void offer_unused_columns(const std::vector<TimedRows>& tables, Log& log);

}  // namespace slamscope
