#include <algorithm>
#include <cmath>
#include <string>
#include <utility>

#include "core/parameters/keys.h"
#include "core/parameters/text.h"
#include "core/platform/input_error.h"
#include "core/sim/driver.h"

namespace slamscope::sim {
namespace {

/// The same command for a number of steps.
struct Stretch {
  double steps = 0;
  Command command;
};

class ScriptedDriver final : public Driver {
 public:
  /// `laps` = 0 repeats the script for ever.
  ScriptedDriver(std::vector<Stretch> script, std::size_t laps) : script_(std::move(script)), laps_(laps) {}

  std::optional<Command> next(const Pose& /*pose*/) override {
    if (script_.empty() || (laps_ > 0 && finished_ >= laps_ * script_.size())) return std::nullopt;
    const Stretch& stretch = script_[finished_ % script_.size()];
    if (++steps_ >= stretch.steps) {
      steps_ = 0;
      ++finished_;
    }
    return stretch.command;
  }

 private:
  std::vector<Stretch> script_;
  std::size_t laps_;
  std::size_t finished_ = 0;
  int steps_ = 0;
};

/// An arc in the fewest equal steps that the limits allow, widened if the robot cannot turn so tightly.
Stretch arc(const Robot& robot, double length, double turn) {
  length = std::max(length, std::abs(turn) * robot.turning_radius());
  const double least = std::max(length / robot.max_step(), std::abs(turn) / robot.max_turn());
  const double steps = std::max(1.0, std::ceil(least - 1e-9));
  return {steps, {length / steps, turn / steps}};
}

std::vector<Stretch> polygon(const Robot& robot, int corners, double width, int rounds) {
  const double side = std::max(0.0, width - 2 * robot.turning_radius()) * std::tan(pi / corners);
  std::vector<Stretch> script;
  for (int corner = 0; corner < corners * rounds; ++corner) {
    script.push_back(arc(robot, side, 0));
    script.push_back(arc(robot, 0, 2 * pi / corners));
  }
  return script;
}

std::vector<Stretch> shape(const Parameters& parameters, const Robot& robot) {
  const DriverKind driver = parameters[key::sim::driver];
  const double width = parameters[key::sim::shape_size];
  if (driver == DriverKind::circle) return {arc(robot, pi * width, 2 * pi)};
  if (driver == DriverKind::eight) return {arc(robot, pi * width, 2 * pi), arc(robot, pi * width, -2 * pi)};
  return polygon(robot, driver == DriverKind::octagon ? 8 : 4, width,
                 driver == DriverKind::double_square ? 2 : 1);
}

std::vector<Stretch> recorded_keys(const Parameters& parameters, const Robot& robot) {
  const double most_steps = parameter(key::sim::steps).valid.high;
  std::vector<Stretch> script;
  double total = 0;
  for (auto& row : parse_rows(key::sim::keys, parameters[key::sim::keys], 3, 4)) {
    row.resize(4);
    const std::string where = "sim.keys, entry " + std::to_string(script.size() + 1);
    if (row[0] < 1 || row[0] != std::floor(row[0]))
      throw InputError(where + ": expected 1 or more whole steps");
    if (std::max({std::abs(row[1]), std::abs(row[2]), std::abs(row[3])}) > 1) {
      throw InputError(where + ": expected shares of the limits, from -1 to 1");
    }
    total += row[0];
    if (total > most_steps) throw InputError(where + ": over " + format_number(most_steps) + " steps in all");
    const double step = robot.max_step() / std::max(1.0, std::hypot(row[1], row[3]));
    script.push_back({row[0], {row[1] * step, row[2] * robot.max_turn(), row[3] * step}});
  }
  return script;
}

}  // namespace

std::unique_ptr<Driver> make_scripted_driver(const Parameters& parameters, const Robot& robot) {
  if (parameters[key::sim::driver] == DriverKind::keys) {
    return std::make_unique<ScriptedDriver>(recorded_keys(parameters, robot), 1);
  }
  return std::make_unique<ScriptedDriver>(shape(parameters, robot), parameters[key::sim::laps]);
}

}  // namespace slamscope::sim
