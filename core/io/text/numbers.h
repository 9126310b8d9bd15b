#pragma once

#include <cstdint>
#include <string>

namespace slamscope {

/// A log's time as its file would give it. After a Unix origin, nanoseconds are kept.
[[nodiscard]] std::string format_time(std::int64_t origin, double seconds);

}  // namespace slamscope
