#include "core/diagnosis/episode_findings.h"

#include <algorithm>

#include "core/diagnosis/comparison/episodes.h"
#include "core/diagnosis/stream_checks.h"
#include "core/diagnosis/wording.h"
#include "core/parameters/keys.h"
#include "core/parameters/text.h"

namespace slamscope::faults {
namespace {

class EpisodeReport {
 public:
  EpisodeReport(Comparison& comparison, const std::vector<bool>& on_the_map) : c_(comparison) {
    for (std::size_t i = 1; i < c_.now.size(); ++i) {
      if (!c_.uses(i)) continue;
      const Timeline& timeline = timelines_.try_emplace(i, c_, i, on_the_map[i]).first->second;
      std::ranges::copy(timeline.episodes(), std::back_inserter(episodes_));
    }
    std::ranges::stable_sort(episodes_, {}, [](const Episode& episode) { return episode.time.low; });
  }

  std::vector<Finding> run() {
    std::vector<Episode> of_the_fixes;
    for (const Episode& episode : episodes_) {
      if (is_taken(episode.time, episode.window)) continue;
      const auto [for_it, against_it] = witnesses_of(episode);
      const Device device = c_.sources.all[episode.source].device;
      const bool is_its_own = episode.is_instant || against_it > 0;
      if (for_it > against_it && c_.sources.has_wheels) {
        blame_the_wheels(episode, true);
      } else if (device == Device::gps && is_its_own && c_.knows("gps_steps")) {
        of_the_fixes.push_back(episode);
      } else if (device == Device::truth && is_its_own && (against_it > 0 || !is_its_only_leap(episode))) {
        leave_out(episode.source, episode.time);
      } else if (against_it == 0 && c_.sources.has_wheels && device != Device::compass) {
        blame_the_wheels(episode, false);
      } else {
        leave_unexplained(episode, against_it > 0);
      }
    }
    blame_the_fixes(of_the_fixes);
    if (const auto truth = c_.sources.find(Device::truth); truth && timelines_.contains(*truth))
      blame_the_truth(*truth);
    std::vector<Finding> findings;
    for (auto& [kind, finding] : findings_) {
      finding.text.replace(finding.text.find('%'), 1, times_text(finding.times));
      findings.push_back(std::move(finding));
    }
    return findings;
  }

 private:
  /// How many other sources part from the wheels then too, and how many do not.
  [[nodiscard]] std::pair<int, int> witnesses_of(const Episode& episode) const {
    std::pair<int, int> votes;
    for (const auto& [source, timeline] : timelines_) {
      if (const std::optional<bool> parts =
              source == episode.source ? std::nullopt : timeline.bears_out(episode))
        ++(*parts ? votes.first : votes.second);
    }
    return votes;
  }

  /// A reference that loses track finds it again.
  [[nodiscard]] bool is_its_only_leap(const Episode& episode) const {
    const std::vector<Episode> leaps = timelines_.at(episode.source).leaps(episode.distance / 3);
    return episode.is_instant && leaps.size() == 1 && leaps[0].step.norm() > leaps[0].distance;
  }

  [[nodiscard]] bool is_taken(const Range& time, double margin) const {
    return std::ranges::any_of(of_the_wheels_, [&](const Range& taken) {
      return taken.low < time.high + margin && time.low < taken.high + margin;
    });
  }

  void leave_out(std::size_t source, const Range& time) {
    constexpr double margin = 0.3;  // [s]
    const MotionSource& own = c_.sources.all[source];
    std::vector<Window> kept = c_.windows[source];
    std::erase_if(kept, [&](const Window& window) {
      return c_.sources.instant(own.begin(window), c_.now[source]) < time.high + margin &&
             c_.sources.instant(own.end(window), c_.now[source]) > time.low - margin;
    });
    if (!kept.empty()) c_.windows[source] = std::move(kept);
  }

  /// Episodes of one kind share a finding. A "%" in its text takes their times.
  void add(Finding finding, const Episode& episode) {
    const bool of_turn = episode.distance == 0;
    finding.evidence = {"time [s]",
                        c_.sources.all[episode.source].words + " minus " + c_.sources.all[0].words +
                            (of_turn ? " [°]" : " [m]"),
                        timelines_.at(episode.source).differences(of_turn),
                        {}};
    const Assignments fix = finding.fix;
    Finding& shared = findings_.try_emplace({finding.title, finding.sure}, std::move(finding)).first->second;
    shared.fix = with_fix(shared.fix, fix);
    shared.times.push_back(episode.time);
    shared.gain = std::min(shared.gain + episode.cost, 2 * plain_gain);
  }

  void leave_unexplained(const Episode& episode, bool wheels_are_borne_out) {
    const std::string& source = c_.sources.all[episode.source].words;
    const std::string pair = capitalized(c_.sources.all[0].words) + " and " + source;
    add({.cause = "unexplained",
         .title = pair + " disagree at times",
         .text = pair + " disagree %. " +
                 (wheels_are_borne_out ? "Another sensor agrees with " + c_.sources.all[0].words +
                                             " then, so look at " + source + "."
                                       : "Nothing in the log says which is wrong."),
         .sure = false},
        episode);
    leave_out(episode.source, episode.time);
  }

  /// With no second witness, only physics speaks: wheels can spin, and many landmarks do not all move at
  /// once.
  void blame_the_wheels(const Episode& episode, bool is_witnessed) {
    constexpr double slipping = 0.6;  // of the wheels' motion, that was real
    constexpr double stuck = 0.3;
    const MotionSource& source = c_.sources.all[episode.source];
    const bool slips = !episode.is_instant && episode.share < slipping && episode.share > -stuck;
    if ((!slips && (!episode.is_instant ||
                    (!is_witnessed && !source.sees_landmarks() && source.reads != Reads::poses))) ||
        !c_.knows(slips ? "wheel_slip" : "jump"))
      return leave_unexplained(episode, false);
    if (slips) {
      const double windows = (episode.time.high - episode.time.low) / episode.window;
      const double doubt = episode.share < stuck ? 0.5 : std::sqrt(std::max(windows, 1.0)) * 2;
      Assignments fix = {{key::motion::jumps, jumps_over(episode.time, doubt * episode.distance + 0.05,
                                                         doubt * episode.turn + 0.05)}};
      if (episode.share < stuck)
        fix[key::motion::ignore] =
            rounded_value(episode.time.low, 0.1) + " " + rounded_value(episode.time.high, 0.1);
      add({.cause = "wheel_slip",
           .title = "The wheels slip",
           .text = "The wheels turn % while the robot moves far less, according to " + source.words +
                   ". Was it stuck, or on slippery ground?",
           .fix = std::move(fix),
           .sure = is_witnessed || (source.reads != Reads::headings && windows > 1),
           .details = "The fix makes the filter distrust the wheels at those times."},
          episode);
    } else {
      const double sigma_xy = std::max(0.3, 1.5 * episode.distance);
      const double sigma_theta = std::clamp(2 * episode.turn, 0.3, 1.0);
      // A large jump is linearized badly, and needs a second look.
      const bool is_sure = is_witnessed || (source.sees_landmarks() && !source.sees_halves());
      add({.cause = "jump",
           .title = "The robot jumps",
           .text = "The robot moves % without odometry noticing. Was it carried, or pushed?" +
                   std::string(
                       is_sure ? "" : " This is not sure: the error may instead be in " + source.words + "."),
           .fix = {{key::motion::jumps,
                    jumps_over({episode.time.high, episode.time.high}, sigma_xy, sigma_theta) + "; " +
                        jumps_over({episode.time.high, episode.time.high + 1}, sigma_xy / 2,
                                   sigma_theta / 2)}},
           .sure = is_sure,
           .details = "The fix widens the pose's uncertainty there, so that the filter can recover."},
          episode);
    }
    of_the_wheels_.push_back(episode.time);
    c_.sources.odometry.doubt(episode.time);
    for (const auto& entry : timelines_) leave_out(entry.first, episode.time);
  }

  /// Fixes that step away and come back have erred; a robot does not. One step alone may be either.
  void blame_the_fixes(const std::vector<Episode>& steps) {
    constexpr double longest = 60;      // [s]
    constexpr double left_over = 0.35;  // of a step, when the fixes are back
    // A receiver that steps this often needs no witness.
    const bool is_a_habit = steps.size() > 5;
    for (std::size_t first = 0; first < steps.size(); ++first) {
      Episode whole = steps[first];
      Point away = whole.step;
      std::size_t last = first;
      while (last + 1 < steps.size() && steps[last + 1].time.low < whole.time.high + longest &&
             away.norm() > whole.step.norm() * left_over)
        away += steps[++last].step;
      const bool comes_back = away.norm() <= whole.step.norm() * left_over;
      if (comes_back) whole.time.high = steps[first = last].time.high;
      const bool is_sure = comes_back || is_a_habit || witnesses_of(whole).second > 0;
      const double delay = c_.now[whole.source][Term::delay];
      const Assignments let_go = {
          {key::motion::jumps, jumps_over({whole.time.high, whole.time.high}, 1.5 * whole.distance, 0.3)}};
      if (is_sure) {
        add({.cause = "gps_steps",
             .title = "The GPS position jumps",
             .text = "The GPS position jumps by about " + value_text("m", whole.distance) +
                     " %, but the robot does not. Did the receiver lose RTK, or pick up reflected signals?",
             .fix = comes_back
                        ? Assignments{{key::gps::ignore, rounded_value(whole.time.low + delay, 0.1) + " " +
                                                             rounded_value(whole.time.high + delay, 0.1)}}
                        : Assignments(),
             .details = comes_back ? "The fix leaves out the GPS positions at those times." : ""},
            whole);
      } else {
        add({.cause = "jump",
             .title = "The robot or its GPS position jumps",
             .text = "The GPS position jumps by about " + value_text("m", whole.distance) +
                     " % and stays there. Was the robot moved? Wheels and GPS alone cannot tell that from a "
                     "GPS error.",
             .fix = let_go,
             .sure = false,
             .alternatives = {{"gps_steps", {}}}},
            whole);
      }
      leave_out(whole.source, whole.time);
    }
  }

  void blame_the_truth(std::size_t truth) {
    constexpr double least_leap = 0.3;  // [m]
    const std::vector<Episode> leaps = timelines_.at(truth).leaps(least_leap);
    // A robot does not leap away and back.
    const bool is_sure = std::ranges::any_of(leaps, [&](const Episode& leap) {
      return leap.step.norm() < leap.distance / 2 || witnesses_of(leap).second > 0;
    });
    for (Episode episode : leaps) {
      const Range& time = episode.time;
      const auto was_reported = [&](const auto& entry) {
        return entry.second.cause != "truth_outliers" &&
               std::ranges::any_of(entry.second.times, [&](const Range& other) {
                 return other.low < time.high && time.low < other.high;
               });
      };
      if (std::ranges::any_of(findings_, was_reported)) continue;
      episode.cost = 5;
      add({.cause = "truth_outliers",
           .title = "The truth jumps",
           .text = "The ground truth jumps %, but the robot does not. Did the system that recorded it lose "
                   "track?",
           .sure = is_sure,
           .details =
               "The RMSE and the mean NEES count these jumps against the filter. The median NEES does not."},
          episode);
    }
  }

  Comparison& c_;
  std::map<std::size_t, Timeline> timelines_;  ///< by source
  std::vector<Episode> episodes_;
  std::vector<Range> of_the_wheels_;
  std::map<std::pair<std::string, bool>, Finding> findings_;  ///< by title and sureness
};

}  // namespace

std::vector<Finding> find_episodes(Comparison& comparison, const std::vector<bool>& on_the_map) {
  return EpisodeReport(comparison, on_the_map).run();
}

}  // namespace slamscope::faults
