#include "core/experiment/survey/scan_suggestions.h"

#include <algorithm>

#include "core/experiment/survey/feature_survey.h"
#include "core/io/ledger.h"
#include "core/io/suggestions.h"
#include "core/parameters/keys.h"
#include "core/parameters/text.h"

namespace slamscope {
namespace {

bool suggests_any(const Log& log, std::initializer_list<std::string_view> prefixes) {
  return std::ranges::any_of(log.suggestions, [&](const auto& entry) {
    return std::ranges::any_of(prefixes,
                               [&](std::string_view prefix) { return entry.first.starts_with(prefix); });
  });
}

/// What the log already suggests stands, and a value that the parameter does not take is left out.
void suggest_unless_set(Log& log, const Assignments& settings) {
  for (const auto& [name, value] : settings) {
    const std::optional<double> number = parse_number(value);
    const ParameterSpec& spec = parameter(name);
    if (spec.type != ParameterType::number ||
        (number && *number >= spec.valid.low && *number <= spec.valid.high))
      log.suggestions.emplace(name, value);
  }
}

void suggest_timing(Log& log, const features::ScanSample& sample, const features::MotionSurvey& motion) {
  if (suggests_any(log, {key::sensor::sweep, key::sensor::delay})) return;
  if (motion.sweep != 0) {
    suggest_unless_set(log, {{key::sensor::sweep, format_number(motion.sweep, 3)}});
    Ledger::assumed("A scan takes " + format_number(std::abs(motion.sweep), 3) + " s" +
                    (motion.sweep < 0 ? ", last beam first" : "") +
                    (motion.sweep == sample.stated_sweep ? ", as the log says"
                                                         : ": the scans fit each other best that way") +
                    ". Odometry undoes the robot's motion during it (sensor.sweep).");
  } else if (sample.stated_sweep != 0) {
    Ledger::assumed("The log says that a scan takes " + format_number(std::abs(sample.stated_sweep), 3) +
                    " s, which its scans do not bear out, so each is taken as one instant (sensor.sweep).");
  }
  if (motion.delay == 0) return;
  suggest_unless_set(log, {{key::sensor::delay, format_number(motion.delay, 3)}});
  if (motion.delay == sample.stated_delay()) return;
  log.notices.push_back("The scans turn as the odometry does only if their stamps are " +
                        format_number(std::abs(motion.delay), 3) + " s " +
                        (motion.delay > 0 ? "late" : "early") + ", so that is corrected (sensor.delay).");
}

void suggest_odometry_noise(Log& log, const features::MotionSurvey& motion) {
  if (traits_of(log).has_control_noise ||
      suggests_any(log, {key::motion::noise, "motion.sigma", "motion.k_", "motion.alpha"}))
    return;
  const features::Drift drift = motion.drift.value_or(features::Drift());
  suggest_drift(log, drift);
  Ledger::assumed("Odometry is taken to drift by " + format_number(drift.position_by_distance, 2) +
                  " m and " + format_number(degrees(drift.heading_by_distance), 2) +
                  "° over a metre, and by " + format_number(degrees(drift.heading_by_turn), 2) +
                  "° over a radian of turn: " +
                  (motion.drift ? "what laying scans on each other shows, with a margin."
                                : "a guess, as too few scans could be laid on each other to measure it."));
}

/// Half of the motion comes in readings up to this size. The largest hundredth, gaps and resets, do not
/// count.
double usual_reading(const Log& log, const std::vector<Pose>& path, double (*size_of)(const Vector3&)) {
  constexpr double least = 1e-3;  // [m] or [rad]; a robot that never turns must not get a huge factor
  std::vector<std::pair<double, double>> readings;  // the size of each, and of its part in one frame
  for (std::size_t i = 1; i < path.size(); ++i) {
    const std::optional<Control>& control = log.frames[i].control;
    const double size = size_of(pose_difference(path[i], path[i - 1]));
    if (control && control->share > 0 && size > 0) readings.emplace_back(size / control->share, size);
  }
  std::ranges::sort(readings);
  readings.resize(readings.size() - readings.size() / 100);
  double left = 0;
  for (const auto& reading : readings) left += reading.second / 2;
  for (const auto& [whole, part] : readings) {
    if ((left -= part) <= 0) return std::max(whole, least);
  }
  return least;
}

enum class Sought { walls, pillars, trunks };

/// A few pillars in view fix the whole pose, and do not run on behind things as walls do.
Sought richest_kind(const features::FeatureSurvey& found) {
  constexpr double enough_pillars = 2.5;
  if (found.trunks > std::max({0.5, found.pillars, 2 * found.walls})) return Sought::trunks;
  if (found.stout_pillars >= std::max(enough_pillars, found.walls / 2) ||
      found.pillars > std::max(0.5, 2 * found.walls))
    return Sought::pillars;
  return Sought::walls;
}

std::string what_is_mapped(const features::FeatureSurvey& found, Sought sought, bool has_map) {
  const auto each = [](double count) {
    const long tenths = std::lround(10 * count);
    return std::to_string(tenths / 10) + "." + std::to_string(tenths % 10);
  };
  const bool are_trunks = found.trunks > found.pillars;
  const double points = std::max(found.trunks, found.pillars);
  const std::string name = are_trunks ? "trunks" : "pillars";
  std::string text =
      "A scan shows on average " + each(found.walls) + " walls and " + each(points) + " " + name;
  if (!are_trunks && points >= 1) {
    text += " of about " + format_number(found.pillar_diameter, 2) + " m";
    if (sought == Sought::walls && 2 * found.stout_pillars < points)
      text += ", which may be the legs of furniture";
  }
  if (sought == Sought::walls) {
    text += has_map ? ". Walls are mapped" : ". Walls are mapped; sensor.kind=range_bearing maps the " + name;
  } else {
    text += are_trunks ? ". Trunks are mapped" : ". Pillars are mapped";
    if (!has_map) text += "; sensor.kind=wall maps the walls";
  }
  text += has_map ? ", to go with the true map." : ".";
  if ((sought == Sought::walls ? found.walls : points) < 0.5)
    text += " That is too few to correct the odometry much.";
  return text;
}

/// A true map, or the log itself, may have settled between walls and points.
std::optional<bool> must_seek_walls(const Log& log) {
  if (!log.landmarks.empty()) return log.sighting_kind == SightingKind::wall;
  const auto kind = log.suggestions.find(key::sensor::kind);
  return kind == log.suggestions.end() ? std::nullopt : std::optional(kind->second == "wall");
}

void suggest_landmarks(Log& log, const features::ScanSample& sample, const features::FeatureSurvey& found) {
  const std::optional<bool> forced = must_seek_walls(log);
  const Sought points = found.trunks > found.pillars ? Sought::trunks : Sought::pillars;
  const Sought sought = !forced ? richest_kind(found) : *forced ? Sought::walls : points;
  log.sighting_kind = sought == Sought::walls ? SightingKind::wall : SightingKind::range_bearing;

  // Both kinds get their settings, so that sensor.kind alone switches between them.
  suggest_unless_set(log, found.wall_settings);
  if (points == Sought::pillars) suggest_unless_set(log, found.pillar_settings);
  const double period = std::max(sample.period, 1e-3);
  suggest_unless_set(
      log,
      {assign(key::association::method, AssociationMethod::jcbb),
       assign(key::association::match_gate, 0.999),
       {key::map::merge_within,
        format_number(std::max(0.12, sought == Sought::pillars ? 1.5 * found.pillar_diameter : 0), 2)},
       {key::map::confirm, std::to_string(std::clamp(std::lround(1 / period), 3L, 10L))},  // a second's worth
       {key::map::patience, format_number(std::max(2.0, 4 * period), 2)}});

  log.notices.push_back(what_is_mapped(found, sought, !log.landmarks.empty()));
}

}  // namespace

bool needs_scan_survey(const Log& log) {
  const LogTraits traits = traits_of(log);
  return traits.has_scans && !traits.has_partitions && !traits.has_ids &&
         std::ranges::all_of(log.frames, [](const Frame& frame) { return frame.sightings.empty(); }) &&
         !suggests_any(log, {"walls.", "trees.", "association.", "sensor.sigma"});
}

void suggest_drift(Log& log, const features::Drift& drift) {
  // A reading of length s adds α·s², so a metre adds α times the usual s.
  const std::vector<Pose> path = dead_reckon(log);
  const Point usual(usual_reading(log, path, [](const Vector3& step) { return step.head<2>().norm(); }),
                    usual_reading(log, path, [](const Vector3& step) { return std::abs(step.z()); }));
  const auto alpha = [](double sigma, double step) { return format_number(sigma * sigma / step, 2); };
  suggest_unless_set(log, {assign(key::motion::noise, MotionNoise::proportional),
                           {key::motion::alpha_distance, alpha(drift.position_by_distance, usual[0])},
                           {key::motion::alpha_distance_by_turn, alpha(drift.position_by_turn, usual[1])},
                           {key::motion::alpha_turn_by_distance, alpha(drift.heading_by_distance, usual[0])},
                           {key::motion::alpha_turn, alpha(drift.heading_by_turn, usual[1])}});
}

void suggest_from_scans(Log& log) {
  if (!needs_scan_survey(log)) return;
  Parameters parameters;
  parameters.apply(log.suggestions);
  const features::ScanSample sample(log, parameters);
  if (sample.pairs.empty()) return;
  const features::MotionSurvey motion = survey_motion(sample);
  suggest_landmarks(log, sample, survey_features(sample, motion));
  suggest_timing(log, sample, motion);
  suggest_odometry_noise(log, motion);
}

}  // namespace slamscope
