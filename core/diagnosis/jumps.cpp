#include "core/diagnosis/jumps.h"

#include <limits>
#include <set>

#include "core/diagnosis/evidence.h"
#include "core/diagnosis/wording.h"
#include "core/log/excerpts.h"
#include "core/math/statistics.h"
#include "core/models/motion_model.h"
#include "core/parameters/keys.h"
#include "core/parameters/text.h"
#include "core/tuning/likelihood.h"

namespace slamscope::faults {
namespace {

using JumpRows = std::vector<std::vector<double>>;

constexpr double least_gain_of_a_jump = 30;
constexpr double longest_recovery = 15;  // [s]

JumpRows jumps_in(const std::string& text) { return parse_rows(key::motion::jumps, text, 3, 3); }

Parameters with_jumps(Parameters parameters, const JumpRows& jumps) {
  parameters.set(key::motion::jumps, format_rows(jumps));
  return parameters;
}

double two_digits(double value) { return parse_number(format_number(value, 2)).value_or(value); }

/// The times at which the readings' misfit rises most, worst first.
std::vector<double> sudden_misfits(const Run& run) {
  constexpr double worst = 30;  // NIS per degree of freedom; also that of a sighting which fits nothing
  constexpr std::size_t looks = 3;
  constexpr double least_rise = 5;
  std::vector<double> sums(run.frames.size(), 0);
  std::vector<double> counts = sums;
  const auto add = [&](std::size_t frame, double misfit) {
    sums[frame] += std::fmin(misfit, worst);
    ++counts[frame];
  };
  for (std::size_t i = 0; i < run.frames.size(); ++i) {
    for (const Decision& decision : run.decisions_at(i)) {
      const bool is_plainly_new = decision.outcome == Outcome::fresh &&
                                  decision.reason != Reason::outside_all_gates &&
                                  decision.reason != Reason::placed_again;
      if (!is_plainly_new && decision.reason != Reason::not_on_map) add(i, decision.nis / run.reading_size);
    }
  }
  for (const AidRecord& aid : run.aids) add(aid.frame, aid.nis / aid.size());

  std::vector<Point> series;  // time and misfit of each look
  for (std::size_t i = 0; i < sums.size(); ++i) {
    if (counts[i] > 0) series.emplace_back(run.log().frames[i].time, sums[i] / counts[i]);
  }
  std::vector<Point> rises;
  for (std::size_t i = looks; i + looks <= series.size(); ++i) {
    double rise = series[i].y() / looks;
    for (std::size_t k = 0; k < looks; ++k) rise += (series[i + k].y() - series[i - 1 - k].y()) / looks;
    if (rise > least_rise) rises.emplace_back(series[i].x(), rise);
  }
  std::stable_sort(rises.begin(), rises.end(), [](const Point& a, const Point& b) { return a.y() > b.y(); });
  std::vector<double> times;
  for (std::size_t i = 0; i < std::min<std::size_t>(rises.size(), 4); ++i) times.push_back(rises[i].x());
  return times;
}

double just_before(double time) { return std::floor(time * 1000 - 0.5) / 1000; }

/// The ways to let the pose go at this time. One landmark does not fix a pose, and a filter that is let go
/// with just one in view settles on a wrong one; so the last way lets go again as the next two appear.
std::vector<JumpRows> ways_to_let_go(const Log& log, double time) {
  std::vector<JumpRows> ways = {{{just_before(time), 0.5, 0.2}}, {{just_before(time), 4, 0.7}}};
  JumpRows again = ways.back();
  std::set<int> seen;
  for (std::size_t i = frame_at(log, time);
       i < log.frames.size() && seen.size() < 3 && log.frames[i].time < time + longest_recovery; ++i) {
    const std::size_t before = seen.size();
    for (const Sighting& sighting : log.frames[i].sightings) seen.insert(sighting.id);
    if (before > 0 && seen.size() > before) again.push_back({just_before(log.frames[i].time), 4, 0.7});
  }
  // A large jump is linearized badly, and needs a second look.
  if (again.size() == 1) {
    for (std::size_t i = frame_at(log, time) + 1; i < log.frames.size() && again.size() == 1; ++i) {
      if (!log.frames[i].sightings.empty()) again.push_back({just_before(log.frames[i].time), 0.5, 0.2});
    }
  }
  if (again.size() > 1) ways.push_back(std::move(again));
  return ways;
}

/// Over the whole excerpt.
double total_cost(const fit::Trials& trials, const Parameters& parameters) {
  const auto run = trials.run(parameters);
  if (!run) return std::numeric_limits<double>::infinity();
  const fit::Likelihood likelihood(*run);
  return likelihood.readings() * likelihood.cost();
}

std::string list_of_times(const std::vector<double>& times) {
  constexpr std::size_t most_listed = 5;
  std::vector<std::string> listed;
  for (std::size_t i = 0; i < std::min(times.size(), most_listed); ++i)
    listed.push_back(format_number(std::round(times[i] * 10) / 10, 12) + " s");
  if (times.size() > most_listed) listed.push_back(std::to_string(times.size() - most_listed) + " more");
  return in_a_sentence(listed);
}

}  // namespace

std::optional<Finding> find_gaps(Inquiry& inquiry) {
  const Log& log = *inquiry.experiment.log;
  const double least_gap = std::max(1.0, 8 * odometry_period(log));
  const auto model = make_motion_model(log.control_kind, inquiry.now);
  JumpRows jumps = jumps_in(inquiry.now[key::motion::jumps]);
  const JumpRows stated = jumps;
  Evidence evidence{"time [s]", "time since the last odometry reading [s]", {}, {}};
  std::vector<double> times;
  double longest = 0;
  double share = 0;
  double speed_before = 0;
  std::optional<double> last_reading;
  for (const Frame& frame : log.frames) {
    if (!frame.control || (share += frame.control->share) < 1 - 1e-9) continue;
    share = 0;
    // The reader cuts a control short at a long pause, so its duration is no measure of that.
    const double seconds = std::max(frame.control->duration, frame.time - last_reading.value_or(frame.time));
    last_reading = frame.time;
    const Pose step = model->move(Pose::Zero(), {frame.control->value, seconds}).pose;
    const double begin = frame.time - seconds;
    const double travel = std::max(step.head<2>().norm(), speed_before * seconds);
    speed_before = seconds > 0 ? step.head<2>().norm() / seconds : speed_before;
    evidence.before.emplace_back(frame.time, seconds);
    const auto is_known = [&](const std::vector<double>& jump) {
      return jump[0] >= begin && jump[0] <= frame.time;
    };
    if (seconds < least_gap || travel < 0.05 || std::any_of(stated.begin(), stated.end(), is_known)) continue;
    times.push_back(begin);
    longest = std::max(longest, seconds);
    // The pose is let go at every look in between, as the reading that spans the gap does not hold there.
    const std::size_t first = frame_at(log, begin) + 1;
    const std::size_t count = frame_at(log, frame.time) + 1 - first;
    const std::size_t stride = count / 40 + 1;
    const double parts = std::ceil(static_cast<double>(count) / static_cast<double>(stride));
    for (std::size_t i = 0; i < count; i += stride) {
      jumps.push_back({log.frames[first + i].time, two_digits(std::min(travel / parts, 1000.0) / 2),
                       two_digits(std::min(1.0, 0.3 * seconds / parts))});
    }
  }
  // A logger that writes only when something changes is silent often, and loses nothing.
  if (times.empty() || times.size() > 3 + evidence.before.size() / 50) return std::nullopt;
  inquiry.now = with_jumps(inquiry.now, jumps);
  thin_out(evidence);
  return Finding{.cause = "gap",
                 .title = "A gap in the odometry",
                 .text = "Odometry falls silent at " + list_of_times(times) +
                         " while the robot is moving, for " + (times.size() > 1 ? "up to " : "") +
                         format_number(longest, 3) + " s where " + format_number(odometry_period(log), 3) +
                         " s is usual. Did the logger or the link drop out? The fix lets the pose go there, "
                         "so that the filter finds it again.",
                 .fix = {{key::motion::jumps, inquiry.now[key::motion::jumps]}},
                 .evidence = std::move(evidence)};
}

void suspect_spikes(Inquiry& inquiry) {
  constexpr double times_the_usual = 8;
  constexpr std::size_t most_spikes = 10;
  const Log& log = *inquiry.experiment.log;
  const auto model = make_motion_model(log.control_kind, inquiry.now);
  const double period = odometry_period(log);
  std::vector<std::size_t> frames;
  std::array<std::vector<double>, 2> sizes;  // distance and turn of each whole reading
  for (std::size_t i = 0; i < log.frames.size(); ++i) {
    const std::optional<Control>& control = log.frames[i].control;
    if (!control || control->duration > 3 * period) continue;
    const Pose step = model->move(Pose::Zero(), {control->value, control->duration}).pose;
    frames.push_back(i);
    sizes[0].push_back(step.head<2>().norm());
    sizes[1].push_back(std::abs(step.z()));
  }
  if (frames.size() < 100) return;
  const auto limit = [](std::vector<double> all) {
    return std::max(0.3, times_the_usual * order_statistic(all, all.size() * 98 / 100));
  };
  const Point limits(limit(sizes[0]), limit(sizes[1]));
  JumpRows spikes;
  for (std::size_t k = 0; k < frames.size(); ++k) {
    if (!(sizes[0][k] > limits[0] || sizes[1][k] > limits[1])) continue;
    const Point sigmas(two_digits(std::clamp(sizes[0][k], 0.5, 1e4)),
                       two_digits(std::clamp(sizes[1][k], 0.2, 2.0)));
    const JumpRows way = ways_to_let_go(log, log.frames[frames[k]].time).back();
    for (const std::vector<double>& row : way) spikes.push_back({row[0], sigmas.x(), sigmas.y()});
  }
  if (spikes.empty() || spikes.size() > 3 * most_spikes) return;
  JumpRows jumps = jumps_in(inquiry.now[key::motion::jumps]);
  jumps.insert(jumps.end(), spikes.begin(), spikes.end());
  inquiry.now = with_jumps(inquiry.now, jumps);
}

bool find_jumps(Inquiry& inquiry, const fit::Trials& trials) {
  constexpr int most_jumps = 4;
  if (inquiry.now[key::filter::task] == Task::mapping) return false;
  int found = 0;
  for (; found < most_jumps; ++found) {
    const auto run = trials.run(inquiry.now);
    if (!run) break;
    const fit::Likelihood likelihood(*run);
    double least = likelihood.readings() * likelihood.cost() - least_gain_of_a_jump;
    std::optional<Parameters> best;
    for (const double time : sudden_misfits(*run)) {
      for (const JumpRows& way : ways_to_let_go(run->log(), time)) {
        JumpRows jumps = jumps_in(inquiry.now[key::motion::jumps]);
        jumps.insert(jumps.end(), way.begin(), way.end());
        Parameters trial = with_jumps(inquiry.now, jumps);
        if (const double cost = total_cost(trials, trial); cost < least) {
          least = cost;
          best = std::move(trial);
        }
      }
    }
    if (!best) break;
    inquiry.now = *best;
  }
  return found > 0;
}

std::optional<Finding> confirm_jumps(Inquiry& inquiry, const fit::Trials& trials, const std::string& kept) {
  const std::size_t first = jumps_in(kept).size();
  JumpRows jumps = jumps_in(inquiry.now[key::motion::jumps]);
  if (jumps.size() == first) return std::nullopt;
  double cost = total_cost(trials, inquiry.now);
  double gain = 0;
  std::vector<double> times;
  for (std::size_t i = jumps.size(); i-- > first;) {
    JumpRows without = jumps;
    without.erase(without.begin() + static_cast<std::ptrdiff_t>(i));
    const double cost_without = total_cost(trials, with_jumps(inquiry.now, without));
    if (cost_without - cost > least_gain_of_a_jump) {
      gain += cost_without - cost;
      times.push_back(jumps[i][0]);
    } else {
      jumps = std::move(without);
      cost = cost_without;
    }
  }
  inquiry.now = with_jumps(inquiry.now, jumps);
  if (times.empty()) return std::nullopt;
  std::sort(times.begin(), times.end());
  times.erase(
      std::unique(times.begin(), times.end(), [](double a, double b) { return b - a < longest_recovery; }),
      times.end());
  const Comparison compared =
      compare(trials.frozen(inquiry.now), inquiry.now, {{key::motion::jumps, kept}}, Against::time);
  // A real jump is still there with the matches held fixed; a gain from other matches alone is not one.
  if (compared.gain < least_gain_of_a_jump * static_cast<double>(times.size())) {
    inquiry.now.set(key::motion::jumps, kept);
    return std::nullopt;
  }
  const bool can_be_a_false_loop =
      !inquiry.has_a_ruler() && inquiry.now[key::association::method] != AssociationMethod::known;
  return Finding{
      .cause = "jump",
      .title = "The robot jumps",
      .text =
          "At " + list_of_times(times) +
          " the robot is suddenly somewhere that odometry did not take it. Was it carried, did its wheels "
          "spin, or was its odometry reset? With the pose let go there, " +
          compared.words + "." +
          (can_be_a_false_loop ? " With no ids, map or GPS, a wrong match can look the same." : ""),
      .fix = {{key::motion::jumps, inquiry.now[key::motion::jumps]}},
      .sure = !can_be_a_false_loop,
      .gain = gain,
      .evidence = compared.evidence};
}

}  // namespace slamscope::faults
