#include "core/io/text/numbers.h"

#include <cmath>

#include "core/parameters/text.h"

namespace slamscope {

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

}  // namespace slamscope
