#pragma once

#include "core/io/text/stamp.h"

namespace slamscope {

inline constexpr Stamp earliest_unix_time = 1e8;

[[nodiscard]] inline Stamp step_time(std::size_t step) { return time_of_step(step); }

[[nodiscard]] inline std::optional<Stamp> parse_date(std::string_view text) {
  const std::optional<Timestamp> time = parse_date_time(text);
  return time ? std::optional(time->as_stamp()) : std::nullopt;
}

}  // namespace slamscope
