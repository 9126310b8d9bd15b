#include "core/io/review/plausibility.h"

#include <algorithm>

#include "core/io/suggestions.h"
#include "core/io/text/stamp.h"
#include "core/log/excerpts.h"
#include "core/math/pose.h"
#include "core/math/statistics.h"
#include "core/models/kinematics.h"
#include "core/parameters/text.h"

namespace slamscope {
namespace {

/// False if the times look wrong, which would make every speed look wrong too.
bool review_period(Log& log) {
  const double period = odometry_period(log);
  const auto controls =
      std::ranges::count_if(log.frames, [](const Frame& frame) { return frame.control.has_value(); });
  const bool is_slow = period >= 10;
  const bool is_hasty = period > 0 && period < 1e-4;
  if (controls <= 5 || !(is_slow || is_hasty)) return true;
  const auto [words, unit] = is_hasty        ? std::pair("days, as a spreadsheet counts them", "days")
                             : period < 5000 ? std::pair("milliseconds", "ms")
                             : period < 3e6  ? std::pair("microseconds", "us")
                                             : std::pair("nanoseconds", "ns");
  log.notices.push_back("The controls are " + format_number(period, 3) + " s apart. If the times are " +
                        words + ", write the header as \"time [" + unit + "]\".");
  return false;
}

void review_speeds(Log& log) {
  constexpr double fastest = 70;  // [m/s]
  Parameters suggested;
  suggested.apply(log.suggestions);
  const auto model = make_motion_model(log.control_kind, suggested);
  const int turn_row =
      log.control_kind == ControlKind::increments || log.control_kind == ControlKind::velocities ? 1
      : log.control_kind == ControlKind::relative_pose ||
              log.control_kind == ControlKind::holonomic_velocities
          ? 2
          : -1;
  std::vector<double> speeds;
  std::vector<double> turn_rates;
  for (std::size_t i = 0; i < log.frames.size(); i += log.frames.size() / 5000 + 1) {
    const std::optional<Control>& control = log.frames[i].control;
    if (!control || !(control->duration > 0)) continue;
    speeds.push_back(model->move(Pose::Zero(), {control->value, control->duration}).pose.head<2>().norm() /
                     control->duration);
    if (turn_row > 0)
      turn_rates.push_back(std::abs(control->value[turn_row]) /
                           (is_per_second(log.control_kind) ? 1 : control->duration));
  }
  if (const double speed = quantile(speeds, 0.75).value_or(0); speed > fastest * (log.has_clock ? 1 : 3)) {
    const bool is_rate = is_per_second(log.control_kind);
    log.notices.push_back(
        "The robot drives at " + format_number(speed, 3) + " m/s. If its odometry is in millimetres" +
        (speed < 500 ? " or centimetres" : "") + ", say so in the header or the recipe, as in \"" +
        (is_rate ? "v [mm/s]" : "distance [mm]") + "\"" + (is_rate ? "." : "; encoder ticks need a recipe."));
  }
  // With no clock, a step may well be a second long; and a graph's poses may face anywhere.
  if (quantile(turn_rates, 0.9).value_or(0) > (log.has_clock                                 ? 2 * pi
                                               : log.control_kind == ControlKind::increments ? 15
                                                                                             : 35)) {
    log.notices.push_back(
        std::string("Many turn rates are over one revolution per second. If they are in degrees, say "
                    "so in the header or the recipe: ") +
        (is_per_second(log.control_kind) ? "omega [deg/s]." : "turn [deg]."));
  }
}

/// A counter that wraps, or a number that is cut short, is one step far beyond all the others.
void review_leaps(Log& log) {
  constexpr double beyond_the_usual = 10;
  constexpr double least_speed = 5;  // [m/s]
  if (is_per_second(log.control_kind)) return;
  std::vector<double> steps;
  const Frame* longest = nullptr;
  const auto length = [](const Frame& frame) { return frame.control->value.head<2>().cwiseAbs().maxCoeff(); };
  for (const Frame& frame : log.frames) {
    if (!frame.control || !(length(frame) > 0)) continue;
    steps.push_back(length(frame));
    if (longest == nullptr || steps.back() > length(*longest)) longest = &frame;
  }
  if (steps.size() < 20 ||
      length(*longest) < std::max({0.5, beyond_the_usual * quantile(steps, 0.9).value_or(0),
                                   least_speed * longest->control->duration}))
    return;
  log.notices.push_back("Odometry jumps by " + format_number(length(*longest), 3) + " in one step at time " +
                        format_time(log.time_origin, longest->time) + ", where " +
                        format_number(quantile(steps, 0.5).value_or(0), 2) +
                        " is usual. Check whether the file is cut short, or a counter wraps or resets there. "
                        "A recipe's \"wrap\" undoes a wrap.");
}

void review_ranges(Log& log) {
  constexpr double furthest = 150;  // [m]
  std::vector<double> ranges;
  for (std::size_t i = 0; i < log.frames.size(); i += log.frames.size() / 5000 + 1) {
    const Frame& frame = log.frames[i];
    for (const Sighting& sighting : frame.sightings)
      ranges.push_back(range_and_bearing(sighting, log.kind_of_stream(sighting.stream))[0]);
    if (frame.scan && !frame.scan->ranges.empty())
      ranges.push_back(frame.scan->ranges[i % frame.scan->ranges.size()]);
  }
  std::erase_if(ranges, [](double range) { return !(range > 0); });
  if (const double range = quantile(ranges, 0.5).value_or(0); range > furthest) {
    log.notices.push_back("Landmarks are seen " + format_number(range, 3) +
                          " m away. If the ranges are in millimetres" +
                          (range < 2000 ? " or centimetres" : "") +
                          ", say so in the header or the recipe, as in \"range [mm]\".");
  }
}

}  // namespace

void review_magnitudes(Log& log) {
  if (!log.has_clock || review_period(log)) review_speeds(log);
  review_leaps(log);
  review_ranges(log);
}

bool truth_faces_back(const Log& log) {
  const std::vector<Pose> path = dead_reckon(log);
  double agreement = 0;
  std::optional<std::size_t> before;
  for (std::size_t i = 0; i < log.frames.size(); ++i) {
    if (!log.frames[i].truth) continue;
    if (before)
      agreement +=
          between(*log.frames[*before].truth, *log.frames[i].truth).x() * between(path[*before], path[i]).x();
    before = i;
  }
  return agreement < 0;
}

}  // namespace slamscope
