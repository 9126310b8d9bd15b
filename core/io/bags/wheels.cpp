#include "core/io/bags/wheels.h"

#include <algorithm>

#include "core/io/ledger.h"
#include "core/io/limits.h"
#include "core/math/angle.h"
#include "core/parameters/text.h"

namespace slamscope::bags {
namespace {

using Wheel = WheelTurns::Wheel;

constexpr std::size_t most_wheels = 16;

/// A joint may be called by its place alone, as "front_left"; a frame of that name could be anything.
std::optional<WheelPlace> place_of_wheel(std::string_view name, bool is_joint) {
  const std::string lower = lower_case(name.substr(name.rfind('/') + 1));
  const auto words = split(lower, "_- ");
  const auto has_word = [&](std::string_view any) {
    return std::ranges::find_first_of(words, split(any, " ")) != words.end();
  };
  const auto places = split("front rear back left right fl fr rl rr bl br lf rf lr lb rb joint", " ");
  const bool is_only_a_place = is_joint && std::ranges::all_of(words, [&](std::string_view word) {
                                 return std::ranges::count(places, word) > 0;
                               });
  if (!(mentions(lower, "wheel motor track") || is_only_a_place) ||
      mentions(lower, "caster steer drop roller"))
    return std::nullopt;
  const int end = mentions(lower, "front") || has_word("fl fr lf rf")                ? 1
                  : mentions(lower, "rear back") || has_word("rl rr bl br lr lb rb") ? -1
                                                                                     : 0;
  if (mentions(lower, "right") || has_word("r fr rr br rf rb")) return WheelPlace{false, end};
  if (mentions(lower, "left") || has_word("l fl rl bl lf lr lb")) return WheelPlace{true, end};
  return std::nullopt;
}

bool has_both_sides(const std::vector<Wheel>& wheels) {
  const auto on_the_left =
      std::ranges::count_if(wheels, [](const Wheel& wheel) { return wheel.place.is_left; });
  return on_the_left > 0 && on_the_left < std::ssize(wheels);
}

std::vector<Wheel> wheels_in(const Value& message) {
  std::vector<Wheel> wheels;
  for (const Value& name : message["name"].items) {
    if (const auto place = place_of_wheel(name.text, true); place && wheels.size() < most_wheels)
      wheels.push_back({std::string(name.text), *place});
  }
  return has_both_sides(wheels) ? wheels : std::vector<Wheel>();
}

/// NaN where the message has none.
double joint_value(const Value& message, std::string_view field, const std::string& joint) {
  const std::vector<Value>& names = message["name"].items;
  const std::size_t i = std::ranges::find(names, joint, &Value::text) - names.begin();
  const std::vector<double>& numbers = message[field].numbers;
  return i < std::min(names.size(), numbers.size()) && std::abs(numbers[i]) < limits::magnitude
             ? numbers[i]
             : std::nan("");
}

/// A joint's axis may point to the right, and it then counts backwards. Its frame shows which way the wheel
/// turns.
bool counts_backwards(const Reading& reading, const Wheel& wheel, const std::vector<Nanoseconds>& stamps) {
  constexpr double widest_step = 2.5;  // between two transforms; near π the direction is lost [rad]
  const auto& all = reading.transforms.links();
  const auto frame = std::ranges::find_if(all, [&](const auto& entry) {
    return entry.second.size() > 1 && place_of_wheel(entry.first, false) == wheel.place;
  });
  if (frame == all.end() || !std::ranges::is_sorted(stamps)) return false;
  const std::vector<Transforms::Link>& links = frame->second;
  const std::optional<Transform3> parent =
      reading.transforms.between(reading.base, *links[0].parent, links[0].timing);
  if (!parent) return false;
  std::vector<double> angles = {0};
  for (const double step : wheel.steps) angles.push_back(angles.back() + step);
  const auto angle_at = [&](const Transforms::Link& link) {
    return angles[std::ranges::upper_bound(stamps, link.timing.stated) - stamps.begin()];
  };
  double agreement = 0;
  for (std::size_t i = 1; i < links.size(); ++i) {
    const double step = angle_at(links[i]) - angle_at(links[i - 1]);
    const Eigen::AngleAxisd turn(links[i].rotation * links[i - 1].rotation.inverse());
    if (std::abs(step) < widest_step) agreement += step * turn.angle() * (parent->linear() * turn.axis()).y();
  }
  return agreement < 0;
}

/// From each wheel's readings, which its `steps` hold until then.
void readings_to_steps(WheelTurns& turns, bool are_angles) {
  constexpr double one_turn = 6.3;
  double largest = 0;
  bool are_whole = are_angles;
  for (const Wheel& wheel : turns.wheels) {
    for (const double value : wheel.steps) {
      if (std::isnan(value)) continue;
      largest = std::max(largest, std::abs(value));
      are_whole &= value == std::floor(value);
    }
  }
  turns.counts_ticks = are_whole && largest > one_turn;
  for (Wheel& wheel : turns.wheels) {
    std::optional<double> before;
    for (std::size_t i = 0; i < wheel.steps.size(); ++i) {
      const double value = std::isnan(wheel.steps[i]) ? before.value_or(0) : wheel.steps[i];
      const double change = value - before.value_or(value);
      if (!std::isnan(wheel.steps[i])) before = value;
      wheel.steps[i] = !are_angles ? (i > 0 ? value * in_seconds(turns.times[i] - turns.times[i - 1]) : 0)
                       : largest < one_turn ? wrap(change)
                                            : change;
    }
  }
}

/// A wheel with no encoder reads 0, and would halve its side's travel.
void drop_unmeasured(Reading& reading, const Topic& topic, std::vector<Wheel>& wheels) {
  std::vector<Wheel> measured;
  std::vector<std::string> others;
  for (const Wheel& wheel : wheels) {
    const bool turns = std::ranges::any_of(wheel.steps, [](double step) { return step != 0; });
    turns ? measured.push_back(wheel) : others.push_back(wheel.name);
  }
  if (others.empty() || !has_both_sides(measured)) return;
  reading.ledger.ignored(topic.name + ": these wheels never turn, so they are taken to have no encoder: " +
                         join(others, ", ") + ".");
  wheels = std::move(measured);
}

}  // namespace

WheelGeometry wheel_geometry(const Transforms& transforms) {
  std::array<Eigen::AlignedBox3d, 2> sides;
  for (const auto& entry : transforms.links()) {
    const std::optional<WheelPlace> place = place_of_wheel(entry.first, false);
    if (const auto wheel =
            place ? transforms.between(transforms.robot_frame(), entry.first, {}) : std::nullopt)
      sides[place->is_left ? 1 : 0].extend(Vector3(wheel->translation()));
  }
  if (sides[0].isEmpty() || sides[1].isEmpty()) return {};
  const double height = sides[0].min().z();
  return {transforms.robot_frame().ends_with("base_footprint") && height > 0.005 ? height : 0,
          std::abs(sides[1].max().y() - sides[0].min().y()), sides[0].sizes().x()};
}

bool has_wheel_joints(Recording& recording, const Topic& topic) {
  constexpr std::size_t messages_to_try = 20;  // an arm's joints may share the topic
  for (std::size_t i = 0; i < std::min(messages_to_try, topic.messages.size()); ++i) {
    const auto message = decode(*recording.type(topic), topic.messages[i].bytes, topic.encoding == "cdr");
    if (message && !wheels_in(*message).empty() &&
        !((*message)["position"].numbers.empty() && (*message)["velocity"].numbers.empty()))
      return true;
  }
  return false;
}

WheelTurns wheel_turns(Reading& reading, const Topic& topic) {
  WheelTurns turns;
  std::map<std::string, double> first_angles;
  bool has_angles = false;
  reading.recording.each(topic, [&](const Value& message, const Timing&) {
    if (turns.wheels.empty()) turns.wheels = wheels_in(message);
    for (const Wheel& wheel : turns.wheels) {
      if (const double angle = joint_value(message, "position", wheel.name); !std::isnan(angle))
        has_angles |= first_angles.emplace(wheel.name, angle).first->second != angle;
    }
  });
  std::vector<Nanoseconds> stamps;
  turns.times =
      reading
          .series(topic, "no wheels",
                  [&](const Value& message) -> std::optional<Vector3> {
                    const auto value_of = [&](const Wheel& wheel) {
                      return joint_value(message, has_angles ? "position" : "velocity", wheel.name);
                    };
                    const auto is_named = [&](const Wheel& wheel) {
                      return std::ranges::count(message["name"].items, wheel.name, &Value::text) > 0;
                    };
                    if (std::ranges::none_of(turns.wheels, is_named)) return std::nullopt;
                    for (Wheel& wheel : turns.wheels) wheel.steps.push_back(value_of(wheel));
                    stamps.push_back(stamp_of(message));
                    return Vector3::Zero();
                  })
          .times;
  readings_to_steps(turns, has_angles);
  drop_unmeasured(reading, topic, turns.wheels);
  for (Wheel& wheel : turns.wheels) {
    if (turns.counts_ticks || !counts_backwards(reading, wheel, stamps)) continue;
    for (double& step : wheel.steps) step = -step;
    reading.ledger.assumed("By the transforms the axis of " + wheel.name +
                           " points to the right, so its angle counts backwards.");
  }
  return turns;
}

}  // namespace slamscope::bags
