#include "core/io/tables/table_controls.h"

#include <algorithm>
#include <cmath>

#include "core/io/ledger.h"
#include "core/io/text/table_use.h"
#include "core/models/kinematics.h"
#include "core/parameters/choices.h"
#include "core/parameters/text.h"

namespace slamscope {
namespace {

/// Encoders report their total as often as their change. A total moves smoothly, and read as the travel of
/// each step it would mean a speed that no such robot has.
bool wheels_look_cumulative(const std::vector<ControlReading>& controls) {
  if (controls.size() < 4) return false;
  double size = 0;
  double change = 0;
  double one_way = 0;
  for (std::size_t i = 1; i < controls.size(); ++i) {
    const Vector3 step = controls[i].value - controls[i - 1].value;
    size += controls[i].value.cwiseAbs().sum() / 2;
    change += step.cwiseAbs().sum() / 2;
    one_way += step.sum() / 2;
  }
  const double speed = size / (controls.back().time - controls.front().time);
  const bool only_grows = std::abs(one_way) > 0.8 * change;
  return change > 0 && (only_grows ? speed > 3 : speed > 20 && size > 10 * change);
}

void drop_repeats(std::vector<ControlReading>& controls, bool any_repeat, Ledger& ledger) {
  const auto repeats = [&](const ControlReading& kept, const ControlReading& next) {
    return kept.time == next.time && kept.value == next.value &&
           (any_repeat || kept.beside_sighting || next.beside_sighting);
  };
  const auto end = std::unique(controls.begin(), controls.end(), repeats);
  if (end != controls.end())
    ledger.assumed("A control that is repeated at the same time counts once. That applies to " +
                   counted(controls.end() - end, "row") + ".");
  controls.erase(end, controls.end());
}

void warn_of_units(const std::vector<ControlReading>& controls, Log& log) {
  if (log.control_kind == ControlKind::ackermann &&
      std::any_of(controls.begin(), controls.end(),
                  [](const auto& c) { return std::abs(c.value.y()) > pi / 2; })) {
    log.notices.emplace_back(
        "The steering angles look like degrees, but are read as radians. If they are degrees, write the "
        "header as \"steering [deg]\".");
  }
}

}  // namespace

void add_controls(std::vector<ControlReading> controls, WheelTravel wheels, LogBuilder& builder, Log& log) {
  if (controls.empty()) return;
  std::stable_sort(controls.begin(), controls.end(),
                   [](const auto& a, const auto& b) { return a.time < b.time; });
  drop_repeats(controls, is_per_second(log.control_kind), builder.ledger());
  const auto twin = std::adjacent_find(controls.begin(), controls.end(),
                                       [](const auto& a, const auto& b) { return a.time == b.time; });
  if (twin != controls.end()) {
    log.notices.push_back("Several controls share a time, first at " + format_number(twin->time.seconds()) +
                          " s; they are applied one after the other.");
  }
  warn_of_units(controls, log);

  bool cumulative = log.control_kind == ControlKind::wheels && wheels == WheelTravel::cumulative;
  if (log.control_kind == ControlKind::wheels && wheels == WheelTravel::auto_ &&
      wheels_look_cumulative(controls)) {
    cumulative = true;
    log.notices.emplace_back(
        "s_right and s_left are read as each wheel's total travel. If they are the travel in each step, read "
        "them as increments (import.wheels=increments).");
  }
  Vector3 before = controls.front().value;
  for (const ControlReading& control : controls) {
    builder.add_control(control.time, cumulative ? Vector3(control.value - before) : control.value);
    before = control.value;
  }
}

}  // namespace slamscope
