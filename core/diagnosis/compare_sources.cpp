#include "core/diagnosis/compare_sources.h"

#include <algorithm>

#include "core/diagnosis/calibration_findings.h"
#include "core/diagnosis/comparison/coarse_fit.h"
#include "core/diagnosis/comparison/leftover.h"
#include "core/diagnosis/comparison/windows.h"
#include "core/diagnosis/episode_findings.h"
#include "core/diagnosis/landmark_faults.h"
#include "core/diagnosis/start_check.h"
#include "core/diagnosis/wording.h"
#include "core/experiment/log_repairs.h"
#include "core/math/angle.h"
#include "core/parameters/keys.h"
#include "core/parameters/text.h"
namespace slamscope::faults {
namespace {

/// The sources as they were logged, but for the repairs of single streams. What the survey has corrected
/// counts as not stated, so that it is measured, and reported.
Comparison comparison_of(Experiment experiment, const Assignments& fixes, const Progress& progress) {
  const Log& given = *experiment.log;
  Parameters stated = experiment.parameters;
  for (const LogRepair& repair : given.repairs) {
    for (const auto& [name, value] : repair.fix) {
      if (parameter(name).type == ParameterType::number && is_set(stated, {{name, value}}))
        stated.set(name, parameter(name).default_value);
    }
  }
  Parameters& p = experiment.parameters;
  p.apply(with_fix(
      {{key::motion::jumps, p[key::motion::jumps]}, {key::motion::ignore, p[key::motion::ignore]}}, fixes));
  std::vector<Range> doubtful;
  for (const auto& row : parse_rows(key::motion::ignore, p[key::motion::ignore], 2, 2))
    doubtful.push_back({row[0], row[1]});
  for (const auto& row : parse_rows(key::motion::jumps, p[key::motion::jumps], 3, 3))
    doubtful.push_back({row[0] - 1, row[0] + 1});
  const Parameters corrected = p;
  for (const auto name : {key::motion::left_scale, key::motion::right_scale, key::motion::steering_offset,
                          key::compass::iron_x, key::compass::iron_y, key::gyro::scale, key::gyro::delay})
    p.set(name, parameter(name).default_value);
  std::vector<std::string> unheard;
  experiment.log = with_repairs(experiment.log, p, unheard);
  MotionSources sources = motion_sources(experiment, doubtful, progress);
  const Calibration as_stated = stated_calibration(sources, *experiment.log, stated);
  const Calibration first_guess = stated_calibration(sources, *experiment.log, corrected);
  Comparison comparison{std::move(sources), as_stated, first_guess};
  comparison.measure_drive();
  comparison.windows.resize(comparison.now.size());
  return comparison;
}

/// The order of a comparison.
class SourceComparison {
 public:
  SourceComparison(const Experiment& experiment, const std::vector<std::string>& left_out,
                   FaultReport& report, const Progress& progress)
      : experiment_(experiment),
        report_(report),
        c_(comparison_of(experiment, report.fixes(), progress.part(0, 0.4))),
        progress_(progress),
        is_aside_(c_.now.size()),
        on_the_map_(c_.now.size()) {
    c_.left_out = left_out;
  }

  void run() {
    if (c_.now.size() < 2 || c_.sources.odometry.readings.empty()) return tell_of_too_few();
    set_lone_landmarks_aside();
    fit_coarsely(c_, is_aside_, progress_.part(0.4, 0.5));
    for (std::size_t i = 1; i < c_.now.size(); ++i) choose_windows(i);
    if (report_.tested.empty()) return tell_of_too_few();
    if (c_.drive.is_parked())
      report_.limits.emplace_back(
          "The robot hardly moves, so only the drift of its heading can be calibrated.");
    fit_all(false);
    set_strangers_aside();
    compare_the_others();
    // Episodes would bend all else, and are best seen when all else is right. So they are sought twice.
    const Odometry whole = c_.sources.odometry;
    if (!find_episodes(c_, on_the_map_).empty()) fit_all();
    examine_landmarks();
    if (!has_sources()) return;
    bring_in_maps();
    c_.sources.odometry = whole;
    add(find_episodes(c_, on_the_map_));
    conclude();
  }

 private:
  void tell_of_too_few() {
    report_.limits.emplace_back(
        "There are too few sightings, scans, GPS fixes or other readings to compare with the odometry.");
  }

  void add(std::vector<Finding> findings) {
    std::ranges::move(findings, std::back_inserter(report_.findings));
  }
  void add(std::optional<Finding> finding) {
    if (finding) report_.findings.push_back(std::move(*finding));
  }

  [[nodiscard]] bool has_sources() const {
    return std::ranges::any_of(c_.windows, [](const auto& windows) { return !windows.empty(); });
  }

  /// Whether a source other than this one tells both how far and how the robot turned.
  [[nodiscard]] bool has_other_witness(std::size_t source, bool in_use) const {
    for (std::size_t i = 1; i < c_.now.size(); ++i) {
      if (i != source && c_.sources.all[i].reads != Reads::headings && (!in_use || c_.uses(i))) return true;
    }
    return false;
  }

  /// One landmark cannot show that it stands still, so it has no say where another source can speak.
  void set_lone_landmarks_aside() {
    for (std::size_t i = 1; i < c_.now.size(); ++i) {
      const std::vector<Observation>& seen = c_.sources.all[i].observations;
      is_aside_[i] = c_.sources.all[i].has_ids && has_other_witness(i, false) &&
                     std::ranges::all_of(
                         seen, [&](const Observation& each) { return each.series == seen.front().series; });
    }
  }

  void choose_windows(std::size_t source) {
    constexpr std::size_t fewest = 10;
    const MotionSource& own = c_.sources.all[source];
    const std::size_t most = own.sees_halves() ? 300 : own.reads == Reads::positions ? 600 : 2000;
    const DeadReckoning path(c_.sources.odometry, c_.now[0]);
    const Reckoning reckoning{c_.sources, c_.now, path};
    std::array<std::vector<Window>, 2> by_motion;
    for (const Window& window : c_.covered(source, long_windows(c_.sources, source, c_.drive.speed)))
      by_motion[c_.moves_in(path, reckoning.span_of(source, window)) ? 1 : 0].push_back(window);
    // At rest, a window only shows a bias; and where its frame must be fitted, not even that.
    const bool needs_motion = own.sees_halves() || own.reads == Reads::positions;
    std::vector<Window> windows = spread_out(by_motion[1], most);
    std::ranges::copy(spread_out(by_motion[0], needs_motion ? 0 : std::max(windows.size() / 3, most / 10)),
                      std::back_inserter(windows));
    if (windows.size() < fewest) {
      report_.limits.push_back(capitalized(own.words) +
                               " could not be compared: the readings are too sparse while the robot moves.");
      return;
    }
    std::ranges::stable_sort(windows, {}, [&](const Window& window) { return own.begin(window); });
    report_.tested.emplace_back(c_.sources.all[0].name, own.name);
    if (own.device == Device::compass && c_.sources.find(Device::gps))
      report_.tested.emplace_back("gps", own.name);
    if (own.sees_halves() && !own.map.empty()) report_.tested.emplace_back(own.name, "map");
    // A robot follows its commands only roughly, so they have a say on signs and units, and no more.
    if (!is_aside_[source] && own.device != Device::commands) c_.windows[source] = std::move(windows);
  }

  /// With every cause free, but for the very rare. Until the episodes are out, the speed has no bias: with a
  /// scale, it would pass off a slip as a robot whose speed never changes.
  void fit_all(bool with_speed_bias = true) {
    constexpr double very_rare = 7;
    fit_.reset();
    if (!has_sources()) return;
    Suspects suspects(c_);
    Accused accused;
    bool has_curve = std::ranges::any_of(
        suspects.all, [](const Suspect& each) { return each.curves_the_path && each.is_coarse; });
    // With nothing else to give a length, the wheels' scale stands for the ranges' too.
    const bool has_length = c_.knows_lengths() || !c_.sources.has_wheels;
    for (const Suspect& suspect : suspects.all) {
      const bool is_held = suspect.rarity >= very_rare ||
                           (suspect.cause->name == "speed_bias" && !with_speed_bias) ||
                           (suspect.cause->name == "range_scale" && !has_length) ||
                           (suspect.curves_the_path && std::exchange(has_curve, true));
      accused.push_back(suspect.is_coarse || !is_held);
    }
    Linearization cost = fit_jointly(c_, suspects, accused, progress_.part(0.5, 0.7));
    fit_ = {std::move(suspects), std::move(accused), std::move(cost)};
  }

  /// A source that no calibration brings near the wheels would only bend the fit of the others.
  void set_strangers_aside() {
    std::vector<std::pair<std::size_t, Quantity>> strangers;
    for (std::size_t i = 1; i < c_.now.size(); ++i) {
      const std::optional<Quantity> quantity = c_.uses(i) ? gross_disagreement(c_, c_.now, i) : std::nullopt;
      if (quantity && gross_disagreement(c_, c_.coarse, i)) strangers.emplace_back(i, *quantity);
    }
    if (strangers.empty()) return;
    c_.has_strangers = true;
    const Calibration fitted = std::exchange(c_.now, c_.stated);
    for (const auto& [source, quantity] : strangers) {
      report_.findings.push_back(disagreement(
          c_, source, quantity, "by about as much as the robot moves, whatever the calibration."));
      report_.findings.back().gain = plain_gain;
      c_.windows[source].clear();
      is_aside_[source] = true;
    }
    for (std::size_t i = 0; i < c_.now.size() && has_sources(); ++i)
      c_.now[i] = is_aside_[i] ? c_.stated[i] : fitted[i];
    for (std::size_t k = 0; k < strangers.size(); ++k) {
      const std::size_t source = strangers[k].first;
      const bool has_ally = std::ranges::any_of(strangers, [&](const auto& other) {
        return other.first != source && agree_directly(c_, source, other.first) == true;
      });
      report_.findings[report_.findings.size() - strangers.size() + k].text +=
          has_ally ? " Another sensor agrees with " + c_.sources.all[source].words + ", so look at " +
                         c_.sources.all[0].words + "."
          : has_sources() ? " Another sensor agrees with " + c_.sources.all[0].words + ", so look at " +
                                c_.sources.all[source].words + "."
                          : " Nothing in the log says which is wrong.";
    }
    fit_all();
  }

  /// Two that each agree with the wheels, within their noise, should not be far from each other.
  void compare_the_others() {
    for (std::size_t a = 1; a < c_.now.size(); ++a) {
      for (std::size_t b = a + 1; b < c_.now.size(); ++b) {
        const MotionSource& first = c_.sources.all[a];
        const MotionSource& second = c_.sources.all[b];
        const std::optional<bool> agree =
            second.device == Device::commands ? std::nullopt : agree_directly(c_, a, b);
        if (!agree) continue;
        report_.tested.emplace_back(first.name, second.name);
        if (!*agree && c_.uses(a) && c_.uses(b) && c_.drive.turn_varies)
          report_.limits.push_back(capitalized(first.words) + " and " + second.words +
                                   " are too noisy to confirm each other.");
      }
    }
  }

  void examine_landmarks() {
    bool has_dropped = false;
    for (std::size_t i = 1; i < c_.now.size(); ++i) {
      const bool is_vouched_for = has_other_witness(i, true);
      if (!c_.uses(i) && !is_vouched_for) continue;
      if (auto flips =
              c_.uses(i) && c_.knows("tag_flips") ? find_tag_flips(c_, i, *experiment_.log) : std::nullopt) {
        add(std::move(flips));
        c_.sources.all[i].has_tag_headings = false;
        has_dropped = true;
      }
      std::optional<Finding> moving = find_moving_landmarks(c_, i, is_vouched_for, *experiment_.log);
      if (!moving || !c_.knows(moving->cause)) continue;
      MotionSource& source = c_.sources.all[i];
      const auto moves = [&](int id) { return std::ranges::count(moving->landmarks, id) > 0; };
      std::erase_if(c_.windows[i], [&](const Window& window) {
        return moves(source.observations[window.members.front()].series);
      });
      std::erase_if(source.map, [&](const auto& entry) { return moves(entry.first); });
      add(std::move(moving));
      has_dropped = true;
    }
    if (has_dropped) fit_all();
  }

  void bring_in_maps() {
    for (std::size_t i = 1; i < c_.now.size(); ++i) {
      const MotionSource& source = c_.sources.all[i];
      if (!c_.uses(i) || source.map.empty() || source.sees_halves() || !c_.drive.moves ||
          !measure_by_the_map(c_, i, report_))
        continue;
      on_the_map_[i] = source.has_ids;
      mapped_.push_back(i);
    }
    if (mapped_.empty()) return;
    fit_all();
    for (const std::size_t i : mapped_) {
      for (Finding& finding : find_map_errors(c_.sources.all[i], fit_to_the_map(c_, i), *experiment_.log)) {
        if (!c_.knows(finding.cause)) continue;
        on_the_map_[i] = false;
        report_.findings.push_back(std::move(finding));
      }
    }
  }

  /// A sensor that is turned and a robot that crabs differ only in what is called its heading. If the stated
  /// start has the sensor's heading, the robot crabs.
  [[nodiscard]] bool start_speaks_for_drift(const std::optional<MeasuredStart>& start,
                                            const Suspect& suspect) const {
    const double yaw = wrap(c_.now[suspect.source][Term::yaw] - c_.stated[suspect.source][Term::yaw]);
    return start && suspect.cause->name == "sensor_yaw" && std::abs(yaw) < 0.4 &&
           std::abs(wrap(start->pose.z() - experiment_.parameters[key::start::theta] + yaw)) <
               std::abs(yaw) / 3;
  }

  void conclude() {
    constexpr double ruled_out = 10;  // on top of its rarity
    fit_all();
    if (!fit_) return;
    choose_causes(c_, *fit_, progress_.part(0.7, 0.9));
    const auto first_map = [&] { return mapped_.empty() ? MapFit() : fit_to_the_map(c_, mapped_.front()); };
    MapFit on_the_map = first_map();
    std::optional<MeasuredStart> start = measure_start(c_, experiment_, on_the_map);
    for (std::size_t i = 0; i < fit_->accused.size(); ++i) {
      if (!fit_->accused[i] || mapped_.empty() || !start_speaks_for_drift(start, fit_->suspects.all[i]))
        continue;
      fit_->suspects.all[i].rarity += ruled_out;
      choose_causes(c_, *fit_, progress_.part(0.9, 1));
      start = measure_start(c_, experiment_, on_the_map = first_map());
    }
    report_calibration(c_, *fit_, experiment_, report_, first_finding_);
    mark_what_is_corrected();
    if (c_.knows("compass_offset")) add(find_compass_offset(c_, experiment_, on_the_map));
    // A finding that is not sure is not applied, and a start that is measured under it would be wrong without
    // it.
    if (std::ranges::all_of(report_.findings, &Finding::sure))
      add(find_wrong_start(start, experiment_, report_.fixes()));
  }

  /// A value that the survey or the reader has set already stays, unless the comparison plainly says
  /// otherwise.
  void mark_what_is_corrected() {
    for (const LogRepair& repair : experiment_.log->repairs) {
      for (Finding& finding : report_.findings) {
        if (finding.cause != repair.cause || repair.fix.empty() ||
            !is_set(experiment_.parameters, repair.fix))
          continue;
        const std::string& name = repair.fix.begin()->first;
        const auto measured = finding.measured.find(name);
        const double in_force = experiment_.parameters.number(name);
        if (measured == finding.measured.end() ||
            std::abs(measured->second.value - in_force) >
                std::max(3 * measured->second.sigma, std::abs(in_force) / 5))
          continue;
        finding.fix = repair.fix;
        finding.is_corrected = true;
        finding.text += " Slamscope has corrected this by itself.";
      }
    }
  }

  const Experiment& experiment_;
  FaultReport& report_;
  std::size_t first_finding_ = report_.findings.size();  ///< those before are of each stream alone
  Comparison c_;
  Progress progress_;
  std::vector<bool> is_aside_;    ///< by source
  std::vector<bool> on_the_map_;  ///< by source: it has ids, and its map holds
  std::vector<std::size_t> mapped_;
  std::optional<CalibrationFit> fit_;
};

}  // namespace

void compare_sources(const Experiment& experiment, const std::vector<std::string>& left_out,
                     FaultReport& report, const Progress& progress) {
  SourceComparison(experiment, left_out, report, progress).run();
}

}  // namespace slamscope::faults
