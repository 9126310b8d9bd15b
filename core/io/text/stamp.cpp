#include "core/io/text/stamp.h"

#include <algorithm>
#include <charconv>
#include <chrono>
#include <cmath>

#include "core/parameters/text.h"

namespace slamscope {
namespace {

constexpr std::int64_t billion = 1'000'000'000;
constexpr std::int64_t most_nanoseconds = static_cast<std::int64_t>(Timestamp::largest) * billion;

/// Takes the parts of a date off the front of a text.
struct DateCursor {
  std::string_view text;

  [[nodiscard]] bool at_digit() const { return !text.empty() && text[0] >= '0' && text[0] <= '9'; }

  bool skip(std::string_view any_of) {
    if (text.empty() || any_of.find(text[0]) == std::string_view::npos) return false;
    text.remove_prefix(1);
    return true;
  }

  bool digits(int least, int most, int& value) {
    int count = 0;
    for (value = 0; count < most && at_digit(); ++count, text.remove_prefix(1))
      value = 10 * value + (text[0] - '0');
    return count >= least;
  }
};

bool take_month_name(DateCursor& at, int& month) {
  constexpr std::string_view months = "jan feb mar apr may jun jul aug sep oct nov dec";
  const std::size_t place =
      at.text.size() < 3 ? std::string_view::npos : months.find(lower_case(at.text.substr(0, 3)));
  if (place % 4 != 0) return false;
  month = static_cast<int>(place / 4) + 1;
  at.text.remove_prefix(3);
  return true;
}

std::optional<double> take_day(DateCursor& cursor) {
  int year = 0;
  int month = 0;
  int day = 0;
  DateCursor at = cursor;
  if (!(at.digits(4, 4, year) && at.skip("-/.") && at.digits(1, 2, month) && at.skip("-/.") &&
        at.digits(1, 2, day))) {
    at = cursor;
    if (!at.digits(1, 2, day)) return std::nullopt;
    const bool has_month = at.skip(".") ? at.digits(1, 2, month) && at.skip(".")
                                        : at.skip("- ") && take_month_name(at, month) && at.skip("- ");
    if (!has_month || !at.digits(4, 4, year)) return std::nullopt;
  }
  const auto date = std::chrono::year(year) / month / day;
  if (!date.ok()) return std::nullopt;
  cursor = at;
  return static_cast<double>(std::chrono::sys_days(date).time_since_epoch().count()) * 86400;
}

std::optional<Timestamp> take_clock(DateCursor& at) {
  int hours = 0;
  int minutes = 0;
  int seconds = 0;
  if (!(at.digits(1, 2, hours) && at.skip(":") && at.digits(2, 2, minutes) && at.skip(":") &&
        at.digits(2, 2, seconds)) ||
      hours > 24 || minutes > 59 || seconds > 60) {
    return std::nullopt;
  }
  std::int64_t fraction = 0;
  std::int64_t scale = 1;
  for (int digit = 0, more = at.skip(".,") ? 18 : 0; more > 0 && at.digits(1, 1, digit);
       --more, scale *= 10) {
    fraction = 10 * fraction + digit;
  }
  return std::chrono::seconds(3600 * hours + 60 * minutes + seconds) +
         std::chrono::nanoseconds(
             std::llround(static_cast<double>(fraction) / static_cast<double>(scale) * 1e9));
}

/// As pandas writes a duration: "2 days 03:00:00".
std::optional<double> take_day_count(DateCursor& cursor) {
  DateCursor at = cursor;
  int days = 0;
  if (!at.digits(1, 5, days) || !at.text.starts_with(" day")) return std::nullopt;
  at.text.remove_prefix(4);
  at.skip("s");
  at.skip(",");
  cursor = at;
  return static_cast<double>(days) * 86400;
}

/// "20240131120058" or "20240131T120058.5Z", with the usual marks put in.
std::string spelled_out(std::string_view text) {
  constexpr std::string_view digits = "0123456789";
  const std::size_t clock =
      text.size() > 8 && std::string_view("T_-").find(text[8]) != std::string_view::npos ? 9 : 8;
  const bool is_compact = text.size() >= clock + 6 && (text.starts_with("19") || text.starts_with("20")) &&
                          text.find_first_not_of(digits) >= 8 &&
                          std::min(text.find_first_not_of(digits, clock), text.size()) == clock + 6;
  std::string spelled(text);
  if (!is_compact) return spelled;
  spelled.insert(clock + 4, ":").insert(clock + 2, ":").replace(8, clock - 8, "T");
  return spelled.insert(6, "-").insert(4, "-");
}

/// As MATLAB writes a duration: "0.5 sec".
std::optional<Timestamp> parse_duration(std::string_view text) {
  constexpr std::pair<std::string_view, double> units[] = {
      {" sec", 1}, {" min", 60}, {" hr", 3600}, {" day", 86400}, {" days", 86400}};
  for (const auto& [unit, seconds] : units) {
    if (!text.ends_with(unit)) continue;
    const std::optional<double> count = parse_number(text.substr(0, text.size() - unit.size()));
    if (count && *count * seconds < Timestamp::largest) return *count * seconds;
  }
  return std::nullopt;
}

/// Seconds ahead of UTC.
std::optional<int> zone_offset(std::string_view text) {
  if (text.empty() || text == "Z" || text == "z" || text == "UTC" || text == "GMT") return 0;
  DateCursor at{text};
  int hours = 0;
  int minutes = 0;
  if (!at.skip("+-") || !at.digits(2, 2, hours)) return std::nullopt;
  at.skip(":");
  if (!at.text.empty() && (!at.digits(2, 2, minutes) || !at.text.empty())) return std::nullopt;
  return (text[0] == '-' ? -60 : 60) * (60 * hours + minutes);
}

}  // namespace

Timestamp::Timestamp(std::chrono::nanoseconds time)
    : nanoseconds_(std::clamp<std::int64_t>(time.count(), -most_nanoseconds, most_nanoseconds)),
      remainder_(static_cast<double>(time.count() - nanoseconds_) / 1e9) {}

Timestamp::Timestamp(double seconds, double fraction) {
  if (is_unix_time(seconds) && seconds < largest) {
    nanoseconds_ = std::llround(seconds - fraction) * billion + std::llround(fraction * 1e9);
    return;
  }
  if (!std::isnan(seconds)) nanoseconds_ = std::llround(std::clamp(seconds, -largest, largest) * 1e9);
  remainder_ = seconds - static_cast<double>(nanoseconds_) / 1e9;
}

Timestamp Timestamp::operator+(const Timestamp& other) const {
  Timestamp sum(std::chrono::nanoseconds(nanoseconds_ + other.nanoseconds_));
  sum.remainder_ += remainder_ + other.remainder_;
  return sum;
}

Timestamp Timestamp::minus(const Timestamp& other) const {
  Timestamp difference(std::chrono::nanoseconds(nanoseconds_ - other.nanoseconds_));
  difference.remainder_ += remainder_ - other.remainder_;
  return difference;
}

Timestamp exact_time(std::string_view digits, double seconds_per_unit) {
  const auto read = [](std::string_view text, auto number) {
    std::from_chars(text.data(), text.data() + text.size(), number);
    return number;
  };
  const double count = read(digits, 0.0);
  const double unit = std::round(seconds_per_unit * 1e9);  // [ns]
  const bool is_whole_unit = unit >= 1 && std::abs(seconds_per_unit * 1e9 / unit - 1) < 1e-12;
  if (!is_whole_unit || !(count >= 1 && count * seconds_per_unit < Timestamp::largest))
    return count * seconds_per_unit;

  const std::size_t e = std::min(digits.find('e'), digits.size());
  std::string_view exponent = digits.substr(std::min(e + 1, digits.size()));
  if (exponent.starts_with('+')) exponent.remove_prefix(1);
  std::string mantissa(digits.substr(0, e));
  std::size_t point = std::min(mantissa.find('.'), mantissa.size());
  mantissa.erase(point, 1);
  point += read(exponent, 0);
  mantissa.resize(std::max(mantissa.size(), point), '0');
  return std::chrono::nanoseconds(read(mantissa.substr(0, point), std::int64_t{0}) * std::llround(unit) +
                                  std::llround(read("0." + mantissa.substr(point), 0.0) * unit));
}

std::string format_time(Timestamp time) {
  const double seconds = time.seconds();
  const std::int64_t origin =
      is_unix_time(seconds) && seconds < Timestamp::largest ? static_cast<std::int64_t>(seconds) : 0;
  return format_time(origin, seconds_since(origin, time));
}

std::string format_time(std::int64_t origin, double seconds) {
  if (origin == 0) return format_number(seconds);

  const double whole = std::floor(seconds);
  const std::int64_t nanoseconds = std::llround((seconds - whole) * billion);
  std::string text = std::to_string(origin + static_cast<std::int64_t>(whole) + nanoseconds / billion) + "." +
                     std::to_string(billion + nanoseconds % billion).substr(1);
  text.erase(text.find_last_not_of('0') + 1);
  if (text.ends_with('.')) text.pop_back();
  return text;
}

std::optional<Timestamp> parse_date_time(std::string_view text) {
  if (text.empty() || text[0] < '0' || text[0] > '9' || text.size() > 64) return std::nullopt;
  if (const std::optional<Timestamp> duration = parse_duration(text)) return duration;
  const std::string spelled = spelled_out(text);
  DateCursor at{spelled};
  std::optional<double> day = take_day(at);
  if (!day) day = take_day_count(at);
  if (day && !at.skip("Tt _")) return std::nullopt;
  const std::optional<Timestamp> clock = take_clock(at);
  const std::optional<int> zone = zone_offset(trim(at.text));
  if (!clock || !zone) return std::nullopt;
  return *clock + (day.value_or(0) - *zone);
}

}  // namespace slamscope
