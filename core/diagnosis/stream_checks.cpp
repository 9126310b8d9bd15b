#include "core/diagnosis/stream_checks.h"

#include <algorithm>

#include "core/diagnosis/causes.h"
#include "core/diagnosis/comparison/comparison.h"
#include "core/diagnosis/wording.h"
#include "core/experiment/log_repairs.h"
#include "core/log/repeats.h"
#include "core/log/streams.h"
#include "core/math/angle.h"
#include "core/math/statistics.h"
#include "core/parameters/keys.h"
#include "core/parameters/text.h"

namespace slamscope::faults {
namespace {

/// The log under the user's repairs and those found so far, and its odometry as the user describes it.
struct Streams {
  Streams(const Experiment& given, const Assignments& fixes) : parameters(given.parameters) {
    parameters.apply(fixes);
    std::vector<std::string> unheard;
    log = with_repairs(given.log, parameters, unheard);
    odometry = Odometry(*log, parameters);
    wheels[Term::scale] = parameters[key::motion::distance_scale];
    wheels[Term::turn_scale] = parameters[key::motion::turn_scale];
    stated_jumps = parse_rows(key::motion::jumps, parameters[key::motion::jumps], 3, 3);
  }

  [[nodiscard]] bool is_allowed_for(const Range& time) const {
    return std::ranges::any_of(stated_jumps, [&](const auto& jump) {
      return jump[0] >= time.low - 0.01 && jump[0] <= time.high + 0.01;
    });
  }

  Parameters parameters;
  std::shared_ptr<const Log> log;
  Odometry odometry;
  DeviceCalibration wheels;
  std::vector<std::vector<double>> stated_jumps;
};

std::string seconds_text(double seconds) { return format_number(seconds, 3) + " s"; }

/// Whether most stamps follow the one before at once, and the others after a regular wait.
std::optional<Finding> bunches_in(const std::vector<double>& stamps, const std::string& whose) {
  constexpr double bunched = 0.25;  // of the mean period
  constexpr double least_share = 0.3;
  constexpr double least_wait = 0.04;  // shorter ones do no harm [s]
  Evidence evidence{"time [s]", "time since the reading before [s]", {}, {}};
  std::vector<double> periods;
  for (std::size_t i = 1; i < stamps.size(); ++i)
    evidence.before.emplace_back(stamps[i], periods.emplace_back(stamps[i] - stamps[i - 1]));
  if (periods.size() < 30) return std::nullopt;
  const double wait = quantile(periods, 0.95).value_or(0);
  Moments mean;  // without the gaps
  for (const double period : periods) mean.add(std::min(period, wait));
  const auto share =
      static_cast<double>(std::ranges::count_if(
          periods, [&](double period) { return period < bunched * mean.mean().value_or(0); })) /
      mean.count();
  if (share < least_share || wait < least_wait) return std::nullopt;
  return Finding{.cause = "bunched_stamps",
                 .title = "The stamps of " + whose + " come in bunches",
                 .text = "The readings of " + whose + " are stamped in bunches of about " +
                         format_number(std::round(1 / (1 - share))) + ", up to " + seconds_text(wait) +
                         " apart. Stamp each reading when it is made, not when it arrives.",
                 .gain = plain_gain,
                 .evidence = std::move(evidence)};
}

std::optional<Finding> find_bunched_odometry(const Streams& streams) {
  if (streams.parameters[key::motion::even_stamps]) return std::nullopt;
  std::vector<double> stamps;
  stamps.reserve(streams.odometry.readings.size());
  for (const Odometry::Reading& reading : streams.odometry.readings) stamps.push_back(reading.end);
  std::optional<Finding> finding = bunches_in(stamps, "the odometry");
  if (finding) finding->fix = {assign(key::motion::even_stamps, true)};
  return finding;
}

std::optional<Finding> find_bunched_scans(const Streams& streams) {
  std::vector<std::vector<double>> stamps(streams.log->stream_count());
  for (const Frame& frame : streams.log->frames) {
    if (frame.scan) stamps[frame.scan->stream].push_back(frame.time);
  }
  for (const std::vector<double>& of_stream : stamps) {
    if (auto finding = bunches_in(of_stream, "the scans")) return finding;
  }
  return std::nullopt;
}

/// The readings whose size is far beyond their neighbours' and nearly all others'. `least` is the smallest
/// leap.
std::vector<std::size_t> leaps_in(const Odometry& odometry, const std::vector<double>& sizes, double least) {
  constexpr double beyond_the_rest = 6;
  const double top = quantile(sizes, 0.98).value_or(0);
  std::vector<std::size_t> leaps;
  for (std::size_t i = 1; i + 1 < sizes.size(); ++i) {
    const double periods =
        std::max(1.0, (odometry.readings[i].end - odometry.readings[i - 1].end) / odometry.period);
    if (sizes[i] >
        std::max(least, beyond_the_rest * periods * std::max(top, std::min(sizes[i - 1], sizes[i + 1]))))
      leaps.push_back(i);
  }
  return leaps;
}

/// A counter that wraps leaps back by the same amount each time, and by itself.
std::optional<Finding> find_wraps(const Streams& streams) {
  const Odometry& odometry = streams.odometry;
  const auto& readings = odometry.readings;
  const int counters = odometry.kind == ControlKind::wheels       ? 2
                       : odometry.kind == ControlKind::increments ? 1
                                                                  : 0;
  Finding finding{.cause = "counter_wrap",
                  .title = "An encoder's counter overflows",
                  .text = {},
                  .gain = 5 * plain_gain,
                  .evidence = {"time [s]", "a counter's step [m]", {}, {}}};
  std::vector<double> leaps;
  std::vector<std::size_t> rows;
  double top_step = 0;
  for (int k = 0; k < counters; ++k) {
    std::vector<double> sizes;
    for (const Odometry::Reading& reading : readings) {
      sizes.push_back(std::abs(reading.value[k]));
      finding.evidence.before.emplace_back(reading.end, reading.value[k]);
    }
    top_step = std::max(top_step, quantile(sizes, 0.98).value_or(0));
    for (const std::size_t i : leaps_in(odometry, sizes, 0)) {
      const double usual = (readings[i - 1].value[k] + readings[i + 1].value[k]) / 2;
      if (usual * readings[i].value[k] > 0) return std::nullopt;
      leaps.push_back(std::abs(readings[i].value[k] - usual));
      rows.push_back(i);
      finding.times.push_back({readings[i].end, readings[i].end});
    }
  }
  const double travel = median(leaps).value_or(0);
  const bool are_alike =
      std::ranges::all_of(leaps, [&](double leap) { return std::abs(leap - travel) < top_step; });
  // Both wheels at once, and only once, is a reset; so may be one leap of a distance.
  const bool is_one_moment = std::ranges::all_of(rows, [&](std::size_t row) { return row == rows.front(); });
  if (!(top_step > 0) || leaps.empty() || !are_alike || (is_one_moment && std::ssize(rows) == counters))
    return std::nullopt;
  std::ranges::sort(finding.times, {}, &Range::low);
  finding.fix = {{key::motion::counter_wrap, format_number(travel, 6)}};
  finding.text =
      "An encoder's count jumps back by " + format_number(travel, 5) + " m " + times_text(finding.times) +
      ", because its counter overflows. In the driver, subtract counts in the counter's own integer type.";
  for (const Point& step : finding.evidence.before)
    finding.evidence.after.emplace_back(step.x(), std::remainder(step.y(), travel));
  return finding;
}

std::optional<Finding> find_leaps(const Streams& streams) {
  constexpr std::array<double, 2> least = {0.3, 0.5};  // [m], [rad]
  const Odometry& odometry = streams.odometry;
  std::array<std::vector<double>, 2> sizes;
  Finding finding{.cause = "jump",
                  .title = "The odometry jumps",
                  .text = {},
                  .gain = 3 * plain_gain,
                  .evidence = {"time [s]", "odometry's step [m]", {}, {}}};
  for (const Odometry::Reading& reading : odometry.readings) {
    const Vector3 step = odometry.step(reading, streams.wheels);
    sizes[0].push_back(step.head<2>().norm());
    sizes[1].push_back(std::abs(std::abs(step.z()) - 2 * pi) < 0.2 ? 0 : std::abs(step.z()));
    finding.evidence.before.emplace_back(reading.end, sizes[0].back());
  }
  std::vector<std::size_t> leaps = leaps_in(odometry, sizes[0], least[0]);
  std::ranges::copy(leaps_in(odometry, sizes[1], least[1]), std::back_inserter(leaps));
  std::ranges::sort(leaps);
  leaps.erase(std::unique(leaps.begin(), leaps.end()), leaps.end());
  Point largest = Point::Zero();
  for (const std::size_t i : leaps) {
    const Range time{odometry.readings[i].begin, odometry.readings[i].end};
    if (streams.is_allowed_for(time)) continue;
    finding.times.push_back(time);
    largest = largest.cwiseMax(Point(sizes[0][i], sizes[1][i]));
    const double near = (time.high - time.low) / 4;
    finding.fix =
        with_fix(finding.fix,
                 {{key::motion::ignore,
                   rounded_value(time.high - near, near) + " " + rounded_value(time.high + near, near)},
                  {key::motion::jumps,
                   jumps_over({time.high, time.high}, 2 * std::min(sizes[0][i - 1], sizes[0][i + 1]) + 0.01,
                              2 * std::min(sizes[1][i - 1], sizes[1][i + 1]) + 0.01)}});
  }
  // A robot that drives in bursts leaps all the time.
  if (finding.times.empty() || finding.times.size() > 3 + odometry.readings.size() / 200) return std::nullopt;
  finding.text = "Odometry jumps by up to " + value_text("m", largest.x()) + " and " +
                 value_text("rad", largest.y()) + " in one reading, " + times_text(finding.times) +
                 ". Was it reset, or restarted?";
  finding.details = "The robot cannot have driven that far. The fix leaves that reading out.";
  return finding;
}

std::optional<Finding> find_gaps(const Streams& streams) {
  constexpr double least_travel = 0.05;  // [m]
  const Odometry& odometry = streams.odometry;
  Finding finding{.cause = "gap",
                  .title = "A gap in the odometry",
                  .text = {},
                  .gain = 2 * plain_gain,
                  .evidence = {"time [s]", "time since the reading before [s]", {}, {}}};
  const auto speed_in = [&](const Odometry::Reading& reading) {
    return reading.end > reading.begin
               ? odometry.step(reading, streams.wheels).head<2>().norm() / (reading.end - reading.begin)
               : 0;
  };
  double longest = 0;
  for (std::size_t i = 1; i < odometry.readings.size(); ++i) {
    const Odometry::Reading& before = odometry.readings[i - 1];
    const Odometry::Reading& reading = odometry.readings[i];
    const double seconds = reading.end - before.end;
    finding.evidence.before.emplace_back(reading.end, seconds);
    const double travel = seconds * std::max(speed_in(before), speed_in(reading));
    if (reading.breaks == before.breaks || travel < least_travel ||
        streams.is_allowed_for({before.end, reading.end}))
      continue;
    finding.times.push_back({before.end, reading.end});
    longest = std::max(longest, seconds);
    finding.fix = with_fix(
        finding.fix, {{key::motion::jumps, jumps_over(finding.times.back(), std::min(travel, 1000.0) / 3,
                                                      std::min(1.0, 0.15 * seconds))}});
  }
  // A logger that writes only when something changes is silent often, and loses nothing.
  if (finding.times.empty() || finding.times.size() > 3 + odometry.readings.size() / 50) return std::nullopt;
  finding.text = "Odometry is missing for up to " + seconds_text(longest) + " while the robot moves, " +
                 times_text(finding.times) + ". Did the logger or the link drop out?";
  finding.details = "Readings are usually " + seconds_text(odometry.period) +
                    " apart. The fix widens the pose's uncertainty there, so that the filter can recover.";
  return finding;
}

/// Exact copies of the reading before, while the robot moves. A parked robot may well read the same twice,
/// and a coarse compass on a straight.
std::optional<Finding> find_repeats(const Streams& streams) {
  constexpr double least_copies = 10;
  constexpr double least_share = 0.2;
  constexpr double least_frozen_travel = 1.5;  // [m]
  if (streams.parameters[key::filter::drop_repeats]) return std::nullopt;
  const Log& log = *streams.log;
  Log fresh = log;
  const RepeatCount dropped = drop_repeats(fresh);
  if (dropped.total() == 0) return std::nullopt;
  const DeadReckoning path(streams.odometry, streams.wheels);
  const auto counts = [](const Frame& f) {
    return Vector3(static_cast<double>(f.sightings.size()) + (f.scan ? 1 : 0), f.gps ? 1 : 0,
                   f.compass ? 1 : 0);
  };
  const std::array<const char*, 3> names = {"sightings or scans", "GPS fixes", "compass readings"};
  Finding finding{.cause = "repeated_readings",
                  .title = "Readings are logged more than once",
                  .text = {},
                  .fix = {assign(key::filter::drop_repeats, true)},
                  .gain = plain_gain,
                  .evidence = {"time [s]", "readings so far", {}, {}}};
  Vector3 moving = Vector3::Zero();
  Vector3 copies = Vector3::Zero();
  Vector3 last_news = Vector3::Constant(log.frames.front().time);
  Point so_far = Point::Zero();
  for (std::size_t i = 0; i < log.frames.size(); ++i) {
    const double time = log.frames[i].time;
    const Vector3 all = counts(log.frames[i]);
    const Vector3 kept = counts(fresh.frames[i]);
    const Pose rates = path.at(time + 0.5) - path.at(time - 0.5);
    for (int k = 0; k < 3; ++k) {
      const bool moves = k == 2 ? std::abs(rates.z()) > 0.15 : rates.head<2>().norm() > 0.1;
      moving[k] += moves ? all[k] : 0;
      copies[k] += moves ? all[k] - kept[k] : 0;
      if (kept[k] > 0) last_news[k] = time;
      if (k == 2 || all[k] == kept[k] || time - last_news[k] < 3 ||
          path.effort(last_news[k], time).x() < least_frozen_travel)
        continue;
      if (finding.times.empty() || finding.times.back().low != last_news[k])
        finding.times.push_back({last_news[k], time});
      finding.times.back().high = time;
    }
    so_far += Point(all.sum(), kept.sum());
    finding.evidence.before.emplace_back(time, so_far[0]);
    finding.evidence.after.emplace_back(time, so_far[1]);
  }
  std::vector<std::string> parts;
  for (int k = 0; k < 3; ++k) {
    if (copies[k] >= least_copies && copies[k] > least_share * moving[k])
      parts.push_back(format_number(std::round(100 * copies[k] / moving[k])) + "% of the " + names[k]);
  }
  finding.details =
      "The filter treats each copy as a new measurement. The fix drops " + describe(dropped) + ".";
  if (!parts.empty()) {
    finding.times.clear();
    finding.text = "While the robot moves, " + in_a_sentence(parts) +
                   " are exact copies of the one before. Does the logger run faster than the sensor?";
    return finding;
  }
  if (finding.times.empty() || copies.sum() < least_copies) return std::nullopt;
  finding.cause = "corrupt_readings";
  finding.title = "A sensor freezes";
  finding.text = "A sensor repeats exactly the same reading " + times_text(finding.times) +
                 ", while the wheels drive on. Did its driver hang?";
  return finding;
}

}  // namespace

std::string jumps_over(const Range& stretch, double sigma_xy, double sigma_theta) {
  constexpr double most_parts = 20;
  const double parts = std::clamp(std::ceil(2 * (stretch.high - stretch.low)), 1.0, most_parts);
  std::vector<std::string> rows;
  for (int i = 1; i <= parts; ++i) {
    // Just before the reading, whose stamp may not survive rounding.
    const double time =
        std::floor(1000 * (stretch.low + (stretch.high - stretch.low) * i / parts) - 0.5) / 1000;
    rows.push_back(format_number(time) + " " + format_number(sigma_xy / std::sqrt(parts), 2) + " " +
                   format_number(sigma_theta / std::sqrt(parts), 2));
  }
  return join(rows, "; ");
}

std::vector<Finding> check_streams(const Experiment& experiment, const std::vector<std::string>& left_out) {
  FaultReport report;
  std::optional<Streams> streams(std::in_place, experiment, Assignments());
  for (const auto check :
       {find_bunched_odometry, find_bunched_scans, find_wraps, find_leaps, find_gaps, find_repeats}) {
    std::optional<Finding> finding = check(*streams);
    if (!finding) continue;
    report.findings.push_back(std::move(*finding));
    const Finding& found = report.findings.back();
    if (std::ranges::count(left_out, found.cause) > 0) {
      report.findings.pop_back();
    } else if (!found.fix.empty()) {
      streams.emplace(experiment,
                      with_fix({{key::motion::jumps, experiment.parameters[key::motion::jumps]},
                                {key::motion::ignore, experiment.parameters[key::motion::ignore]}},
                               report.fixes()));
    }
  }
  return std::move(report.findings);
}

}  // namespace slamscope::faults
