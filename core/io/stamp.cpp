#include "core/io/stamp.h"

#include <chrono>
#include <cmath>

#include "core/parameters/text.h"

namespace slamscope {
namespace {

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

std::optional<Stamp> take_day(DateCursor& cursor) {
  int year = 0;
  int month = 0;
  int day = 0;
  DateCursor at = cursor;
  if (!(at.digits(4, 4, year) && at.skip("-/.") && at.digits(1, 2, month) && at.skip("-/.") &&
        at.digits(1, 2, day))) {
    at = cursor;
    if (!(at.digits(1, 2, day) && at.skip(".") && at.digits(1, 2, month) && at.skip(".") &&
          at.digits(4, 4, year))) {
      return std::nullopt;
    }
  }
  const auto date = std::chrono::year(year) / month / day;
  if (!date.ok()) return std::nullopt;
  cursor = at;
  return static_cast<Stamp>(std::chrono::sys_days(date).time_since_epoch().count()) * 86400;
}

std::optional<Stamp> take_clock(DateCursor& at) {
  int hours = 0;
  int minutes = 0;
  int seconds = 0;
  if (!(at.digits(1, 2, hours) && at.skip(":") && at.digits(2, 2, minutes) && at.skip(":") &&
        at.digits(2, 2, seconds)) ||
      hours > 24 || minutes > 59 || seconds > 60) {
    return std::nullopt;
  }
  Stamp fraction = 0;
  Stamp scale = 1;
  for (int digit = 0, more = at.skip(".,") ? 18 : 0; more > 0 && at.digits(1, 1, digit);
       --more, scale *= 10) {
    fraction = 10 * fraction + digit;
  }
  return 3600 * hours + 60 * minutes + seconds + fraction / scale;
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

double seconds_since(std::int64_t origin, Stamp time) {
  if (origin == 0) return static_cast<double>(time);
  return static_cast<double>(std::round((time - static_cast<Stamp>(origin)) * 1e9L)) / 1e9;
}

std::string format_time(std::int64_t origin, double seconds) {
  if (origin == 0) return format_number(seconds);
  constexpr std::int64_t billion = 1'000'000'000;
  const double whole = std::floor(seconds);
  const std::int64_t nanoseconds = std::llround((seconds - whole) * billion);
  std::string text = std::to_string(origin + static_cast<std::int64_t>(whole) + nanoseconds / billion) + "." +
                     std::to_string(billion + nanoseconds % billion).substr(1);
  text.erase(text.find_last_not_of('0') + 1);
  if (text.ends_with('.')) text.pop_back();
  return text;
}

std::optional<Stamp> parse_date(std::string_view text) {
  DateCursor at{text};
  const std::optional<Stamp> day = take_day(at);
  if (day && !at.skip("Tt _")) return std::nullopt;
  const std::optional<Stamp> clock = take_clock(at);
  const std::optional<int> zone = zone_offset(trim(at.text));
  if (!clock || !zone) return std::nullopt;
  return day.value_or(0) - *zone + *clock;
}

}  // namespace slamscope
