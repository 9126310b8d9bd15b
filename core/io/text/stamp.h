#pragma once

#include <chrono>
#include <cmath>
#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>

namespace slamscope {

/// A time in seconds, in the signatures that were released before Timestamp.
using Stamp = long double;

/// Whether a time counts from 1970, rather than from the start of a recording.
[[nodiscard]] inline bool is_unix_time(double seconds) { return seconds >= 1e8; }  // from 1973

/// A time as a file gives it, in 64-bit nanoseconds. One that is made of a double keeps what those cannot
/// hold as a remainder, so that it reads back to the same bits.
class Timestamp {
 public:
  /// Beyond this the remainder takes over, so that a sum or difference of nanoseconds cannot overflow [s].
  static constexpr double largest = 4.6e9;

  Timestamp() = default;
  Timestamp(std::chrono::nanoseconds time);
  /// A Unix time is rounded to nanoseconds, so that every way to write it gives the same bits.
  template <typename Number>
  requires std::is_arithmetic_v<Number> Timestamp(Number seconds)
      : Timestamp(static_cast<double>(seconds), static_cast<double>(seconds - std::floor(seconds))) {}

  [[nodiscard]] double seconds() const { return *this - Timestamp(); }
  /// [s]
  [[nodiscard]] double operator-(const Timestamp& other) const {
    return static_cast<double>(nanoseconds_ - other.nanoseconds_) / 1e9 + (remainder_ - other.remainder_);
  }
  [[nodiscard]] Timestamp operator+(const Timestamp& other) const;
  /// The difference, to the nanosecond.
  [[nodiscard]] Timestamp minus(const Timestamp& other) const;
  auto operator<=>(const Timestamp&) const = default;  // NOLINT(modernize-use-nullptr): wrong in version 14

  /// In seconds, for the released signatures.
  [[nodiscard]] Stamp as_stamp() const {
    return static_cast<Stamp>(nanoseconds_) / 1'000'000'000 + remainder_;
  }

 private:
  Timestamp(double seconds, double fraction);

  std::int64_t nanoseconds_ = 0;
  double remainder_ = 0;  ///< [s]
};

/// The time of a step in a log that has no clock: ten steps a second [s].
[[nodiscard]] inline double time_of_step(std::size_t step) { return static_cast<double>(step) / 10; }

/// Seconds from a log's time origin.
[[nodiscard]] inline double seconds_since(std::int64_t origin, Timestamp time) {
  return time - Timestamp(origin);
}

/// The reverse, as text.
[[nodiscard]] std::string format_time(std::int64_t origin, double seconds);
[[nodiscard]] std::string format_time(Timestamp time);

/// A count of some unit, to the nanosecond even where it has more digits than a double holds. `digits` is a
/// number as std::from_chars reads it.
[[nodiscard]] Timestamp exact_time(std::string_view digits, double seconds_per_unit);

/// A date and time with the year first (ISO 8601), as 31.12.2024 or as 31-Dec-2024, as a Unix time; or a time
/// of day alone, or after a number of days; or a duration such as "0.5 sec".
[[nodiscard]] std::optional<Timestamp> parse_date_time(std::string_view text);

}  // namespace slamscope
