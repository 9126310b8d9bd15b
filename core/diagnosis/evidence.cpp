#include "core/diagnosis/evidence.h"

#include "core/math/statistics.h"
#include "core/models/sensor_model.h"
#include "core/parameters/text.h"
#include "core/tuning/likelihood.h"
#include "core/tuning/trace.h"

namespace slamscope::faults {
namespace {

using fit::Channel;
using fit::Innovation;
using fit::Trace;

struct Residual {
  Channel channel = Channel::sighting;
  int row = 0;
};

double mean_square(const Trace& trace, Residual residual) {
  Moments squares;
  for (const Innovation& reading : trace[residual.channel]) {
    if (residual.row < reading.size) squares.add(std::pow(reading.value[residual.row], 2));
  }
  return squares.mean().value_or(0);
}

Residual most_changed(const Trace& before, const Trace& after) {
  Residual most;
  double largest = -1;
  for (const Channel channel : fit::channels) {
    for (int row = 0; row < 3; ++row) {
      const double ratio = mean_square(before, {channel, row}) / mean_square(after, {channel, row});
      if (!(ratio > largest)) continue;
      largest = ratio;
      most = {channel, row};
    }
  }
  return most;
}

Quantity quantity_of(Residual residual, const Experiment& trial) {
  if (residual.channel == Channel::heading) return {"compass", "rad"};
  if (residual.channel == Channel::fix) return {residual.row == 0 ? "GPS x" : "GPS y", "m"};
  return (trial.sensor ? trial.sensor : make_sensor_model(trial.parameters))
      ->reading_quantities()[residual.row];
}

std::vector<Point> points_of(const Trace& trace, Residual residual, Against against, double unit) {
  constexpr std::size_t most_points = 1500;
  const std::vector<Innovation>& readings = trace[residual.channel];
  std::vector<Point> points;
  for (std::size_t i = 0; i < readings.size(); i += readings.size() / most_points + 1) {
    const Innovation& reading = readings[i];
    const double x = against == Against::time    ? reading.time
                     : against == Against::range ? reading.range
                     : against == Against::speed ? reading.speed
                                                 : degrees(reading.turn_rate);
    if (residual.row < reading.size && std::isfinite(x))
      points.emplace_back(x, unit * reading.value[residual.row]);
  }
  return points;
}

/// The mean cost of a reading, in the even and in the odd twelfths of the time.
Point cost_by_half(const Trace& trace, double begin, double end) {
  std::array<Moments, 2> halves;
  trace.for_each([&](const Innovation& reading) {
    const auto stretch =
        static_cast<std::size_t>(std::clamp(12 * (reading.time - begin) / (end - begin + 1e-9), 0.0, 11.0));
    halves[stretch % 2].add(fit::misfit_cost(reading.nis(), reading.size) + reading.log_sigmas.sum());
  });
  return {halves[0].mean().value_or(0), halves[1].mean().value_or(0)};
}

}  // namespace

Comparison compare(const fit::Trials& trials, const Parameters& fixed, const Assignments& undo,
                   Against against) {
  Parameters unfixed = fixed;
  unfixed.apply(undo);
  const Trace after = fit::trace_of(trials.with(fixed), trials.progress());
  const Trace before = fit::trace_of(trials.with(unfixed), trials.progress());
  constexpr double cost_of_failing = 50;  // per reading
  Comparison result{.gain = after.count() * std::fmin(before.cost() - after.cost(), cost_of_failing),
                    .pays_in_both_halves = true,
                    .words = "the filter no longer fails",
                    .evidence = {}};
  if (before.count() == 0 || after.count() == 0) return result;

  const Residual residual = most_changed(before, after);
  if (residual.channel != Channel::sighting && against == Against::range) against = Against::time;
  const Quantity quantity = quantity_of(residual, trials.with(fixed));
  const bool is_angle = quantity.unit == "rad";
  const double unit = is_angle ? degrees(1) : 1;
  result.evidence = {
      std::array{"time [s]", "range [m]", "speed [m/s]", "turn rate [°/s]"}[static_cast<int>(against)],
      quantity.name + " residual [" + (is_angle ? "°" : quantity.unit) + "]",
      points_of(before, residual, against, unit), points_of(after, residual, against, unit)};
  if (before.failed) return result;

  const double begin = trials.log().frames.front().time;
  const double end = trials.log().frames.back().time;
  result.pays_in_both_halves =
      (cost_by_half(before, begin, end) - cost_by_half(after, begin, end)).minCoeff() > 0;
  const double from = before.mean_nis(residual.channel);
  const double to = after.mean_nis(residual.channel);
  const auto figure = [&](double nis) { return format_number(nis, from > 1.5 * to && nis < 100 ? 2 : 3); };
  result.words = figure(from) != figure(to) && from > to
                     ? "the mean NIS falls from " + figure(from) + " to " + figure(to)
                     : "the log likelihood rises by " + format_number(std::round(result.gain), 12);
  return result;
}

void thin_out(Evidence& evidence) {
  constexpr std::size_t most_points = 1500;
  for (std::vector<Point>* points : {&evidence.before, &evidence.after}) {
    const std::size_t stride = points->size() / most_points + 1;
    std::vector<Point> kept;
    for (std::size_t i = 0; i < points->size(); ++i) {
      const Point& point = (*points)[i];
      if (i % stride == 0) kept.push_back(point);
      if (std::abs(point.y()) > std::abs(kept.back().y())) kept.back() = point;
    }
    *points = std::move(kept);
  }
}

}  // namespace slamscope::faults
