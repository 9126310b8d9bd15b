#include "core/report/test_drive.h"

#include <algorithm>

#include "core/math/pose.h"
#include "core/parameters/keys.h"
#include "core/parameters/labels.h"
#include "core/parameters/stream_parameters.h"
#include "core/parameters/text.h"

namespace slamscope {
namespace {

using Legs = std::vector<TestDrive::Leg>;

Legs twice(Legs legs) {
  const Legs first = legs;
  std::ranges::copy(first, std::back_inserter(legs));
  return legs;
}

// Each is driven twice, as a finding is sure only if both halves of a log agree.
TestDrive out_and_back() {
  return {"Out and back",
          "Drive 4 m straight towards something that the sensor sees, stop, and reverse at half the speed. "
          "Do it twice.",
          twice({{0.4, 0, 10}, {0, 0, 2}, {-0.2, 0, 20}, {0, 0, 2}})};
}

TestDrive standing_still() {
  return {"Stand still", "Leave the robot parked, with its sensors running.", {{0, 0, 30}}};
}

/// Turns both ways part a scale from a bias, and a change of speed parts a delay from a mounting.
TestDrive figure_of_eight(bool is_car) {
  constexpr double straight = 3;  // radii between the loops
  const double radius = is_car ? 6 : 0.75;
  const double fast = is_car ? 3 : 0.4;
  const double arc = (2 * pi - 2 * std::atan(straight / 2)) * radius;  // between the tangents that cross
  Legs legs;
  for (const double side : {1, -1}) {
    const double speed = side > 0 ? fast : fast / 2;
    legs.insert(
        legs.end(),
        {{fast, 0, straight * radius / fast}, {speed, side * speed / radius, arc / speed}, {0, 0, 2}});
  }
  return {"Figure of eight",
          "Drive it twice, with loops " + format_number(2 * radius, 2) +
              " m wide and landmarks or walls in view. Take one loop at half the speed, and stop after each.",
          twice(legs)};
}

}  // namespace

double TestDrive::seconds() const {
  double sum = 0;
  for (const Leg& leg : legs) sum += leg.seconds;
  return sum;
}

std::vector<Pose> TestDrive::path() const {
  std::vector<Pose> poses = {Pose::Zero()};
  for (const Leg& leg : legs) {
    const auto steps = std::lround(10 * leg.seconds);
    const double dt = leg.seconds / static_cast<double>(steps);
    const Point chord = leg.speed * dt * direction(leg.turn_rate * dt / 2);
    for (int i = 0; i < steps; ++i)
      poses.push_back(compose(poses.back(), {chord.x(), chord.y(), leg.turn_rate * dt}));
  }
  return poses;
}

std::string TestDrive::text() const {
  return title + ", " + format_number(5 * std::round(seconds() / 5), 9) + " s. " + how + " It would test " +
         labels_and_names(parameters) + ".";
}

std::optional<TestDrive> test_drive_for(std::span<const std::string> all_untested, const Log& log) {
  const auto is_among = [](std::initializer_list<std::string_view> names) {
    return [names = std::vector(names)](const std::string& name) {
      return std::ranges::count(names, plain_row(parameter(name)).name) > 0;
    };
  };
  // Each of these only shows together with another parameter, or needs another sensor or a longer log, so no
  // manoeuvre settles it.
  const auto needs_more_than_a_drive =
      is_among({key::motion::drift_angle, key::motion::left_scale, key::motion::right_scale,
                key::sensor::range_scale, key::sensor::bearing_scale, key::sensor::clock_rate,
                key::gps::clock_rate, key::gyro::scale, key::compass::scale});
  std::vector<std::string> untested;
  std::ranges::remove_copy_if(all_untested, std::back_inserter(untested), needs_more_than_a_drive);
  if (untested.empty()) return std::nullopt;
  const auto shows_at_rest = is_among({key::gyro::bias, key::motion::turn_bias});
  const auto shows_on_a_straight =
      is_among({key::motion::distance_scale, key::motion::speed_bias, key::motion::steering_offset,
                key::sensor::yaw, key::sensor::range_bias, key::compass::offset});
  const auto needs_no_turn = [&](const std::string& name) {
    return shows_at_rest(name) || shows_on_a_straight(name);
  };
  TestDrive drive = std::ranges::all_of(untested, shows_at_rest) ? standing_still()
                    : std::ranges::all_of(untested, needs_no_turn)
                        ? out_and_back()
                        : figure_of_eight(log.control_kind == ControlKind::ackermann);
  drive.parameters = std::move(untested);
  return drive;
}

}  // namespace slamscope
