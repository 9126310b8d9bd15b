#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace slamscope {

/// A time as a file gives it [s]. The extra digits keep the nanoseconds of a Unix time.
using Stamp = long double;

inline constexpr Stamp earliest_unix_time = 1e8;  // 1973

/// The time of a step in a log that has no clock: ten steps a second.
[[nodiscard]] inline Stamp step_time(std::size_t step) { return static_cast<double>(step) / 10; }

/// Seconds from a log's time origin. After a non-zero origin they are whole nanoseconds, so that every way to
/// write a Unix time gives the same bits.
[[nodiscard]] double seconds_since(std::int64_t origin, Stamp time);

/// The reverse, as text.
[[nodiscard]] std::string format_time(std::int64_t origin, double seconds);

/// A date and time with the year first (ISO 8601), as 31.12.2024 or as 31-Dec-2024, as a Unix time; or a time
/// of day alone, or after a number of days.
[[nodiscard]] std::optional<Stamp> parse_date(std::string_view text);

}  // namespace slamscope
