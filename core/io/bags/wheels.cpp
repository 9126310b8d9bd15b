#include "core/io/bags/wheels.h"

#include <algorithm>

#include "core/parameters/text.h"

namespace slamscope::bags {
namespace {

/// 0 for a right wheel and 1 for a left one.
std::optional<int> side_of_wheel(std::string_view name) {
  if (!mentions(name, "wheel motor track") || mentions(name, "caster steer drop")) return std::nullopt;
  const std::string lower = lower_case(name);
  const auto words = split(lower, "_/-");
  const auto has_word = [&](std::string_view any) {
    return std::ranges::find_first_of(words, split(any, " ")) != words.end();
  };
  if (mentions(name, "right") || has_word("r fr rr br")) return 0;
  if (mentions(name, "left") || has_word("l fl rl bl")) return 1;
  return std::nullopt;
}

}  // namespace

WheelGeometry wheel_geometry(const Transforms& transforms) {
  const bool has_ground = transforms.knows("base_footprint");
  std::array<std::optional<Transform3>, 2> wheels;
  for (const auto& entry : transforms.links()) {
    if (const std::optional<int> side = side_of_wheel(entry.first))
      wheels[*side] = transforms.between(has_ground ? "base_footprint" : "base_link", entry.first, {});
  }
  if (!wheels[0] || !wheels[1]) return {};
  const double height = (*wheels[0])(2, 3);
  return {has_ground && height > 0.005 ? height : 0, std::abs((*wheels[1])(1, 3) - (*wheels[0])(1, 3))};
}

bool has_wheel_joints(Recording& recording, const Topic& topic) {
  constexpr std::size_t messages_to_try = 20;  // an arm's joints may share the topic
  for (std::size_t i = 0; i < std::min(messages_to_try, topic.messages.size()); ++i) {
    const auto message = decode(*recording.type(topic), topic.messages[i].bytes, topic.encoding == "cdr");
    if (message && (by_side(*message, "position") || by_side(*message, "velocity"))) return true;
  }
  return false;
}

std::optional<Point> by_side(const Value& message, std::string_view field) {
  const std::vector<Value>& names = message["name"].items;
  const std::vector<double>& numbers = message[field].numbers;
  Point sum = Point::Zero();
  Point count = Point::Zero();
  for (std::size_t i = 0; i < std::min(names.size(), numbers.size()); ++i) {
    const std::optional<int> side = side_of_wheel(names[i].text);
    if (!side) continue;
    sum[*side] += numbers[i];
    ++count[*side];
  }
  const Point mean = sum.cwiseQuotient(count);
  return mean.allFinite() ? std::optional(mean) : std::nullopt;
}

}  // namespace slamscope::bags
