#include "core/experiment/survey/scan_suggestions.h"

#include <algorithm>

#include "core/experiment/survey/body_survey.h"
#include "core/experiment/survey/feature_survey.h"
#include "core/io/landmark_kinds.h"
#include "core/io/open_settings.h"
#include "core/io/review/log_description.h"
#include "core/io/suggestions.h"
#include "core/io/text/table_use.h"
#include "core/log/streams.h"
#include "core/parameters/keys.h"
#include "core/parameters/stream_parameters.h"
#include "core/parameters/text.h"
#include "core/scans/corrected_scans.h"

namespace slamscope {
namespace {

void suggest_timing(Log& log, const features::ScanSample& sample, const features::MotionSurvey& motion,
                    const Assignments& stated) {
  if (log.suggestions.contains(key::sensor::sweep) || log.suggestions.contains(key::sensor::delay)) return;
  if (motion.sweep != 0) {
    suggest_unless_set(log, {{key::sensor::sweep, format_number(motion.sweep, 3)}});
    log.account.assumed.push_back(
        "A scan takes " + format_number(std::abs(motion.sweep), 3) + " s" +
        (motion.sweep < 0 ? ", last beam first" : "") +
        (motion.sweep == sample.stated_sweep ? ", as the log says"
                                             : ": the scans fit each other best that way") +
        ". Each scan is corrected for the robot's motion in that time (sensor.sweep).");
  } else if (sample.stated_sweep != 0) {
    log.account.assumed.push_back(
        "The log says that a scan takes " + format_number(std::abs(sample.stated_sweep), 3) +
        " s, but the scans do not show that, so each is treated as instantaneous (sensor.sweep).");
  }
  if (motion.delay == 0) return;
  suggest_unless_set(log, {{key::sensor::delay, format_number(motion.delay, 3)}});
  if (motion.delay == sample.stated_delay() || stated.contains(key::sensor::delay)) return;
  log.notices.push_back("The scans are stamped " + format_number(std::abs(motion.delay), 3) + " s " +
                        (motion.delay > 0 ? "late" : "early") +
                        " compared with the odometry, and that is corrected (sensor.delay).");
  log.repairs.push_back(
      {"sensor_delay", log.notices.back(), {{key::sensor::delay, log.suggestions[key::sensor::delay]}}});
}

void suggest_odometry_noise(Log& log, const features::MotionSurvey& motion) {
  if (traits_of(log).has_control_noise || suggests_motion_noise(log)) return;
  const Drift drift = motion.drift.value_or(Drift());
  suggest_drift(log, drift);
  log.account.assumed.push_back(
      "Odometry is taken to drift by " + format_number(drift.position_by_distance, 2) + " m and " +
      format_number(degrees(drift.heading_by_distance), 2) + "° per metre, and by " +
      format_number(degrees(drift.heading_by_turn), 2) + "° per radian of turn: " +
      (motion.drift ? "measured by scan matching, with a margin."
                    : "a guess, as too few scans could be matched to measure it."));
}

enum class Sought { walls, pillars, trunks };

/// Pillars are preferred where there are enough: a few fix the whole pose, and unlike walls they have no
/// hidden ends.
Sought richest_kind(const features::FeatureSurvey& found) {
  constexpr double enough_pillars = 2.5;
  if (found.trunks > std::max({0.5, found.pillars, 2 * found.walls})) return Sought::trunks;
  if (found.stout_pillars >= std::max(enough_pillars, found.walls / 2) ||
      found.pillars > std::max(0.5, 2 * found.walls))
    return Sought::pillars;
  return Sought::walls;
}

std::string what_is_mapped(const features::FeatureSurvey& found, std::optional<Sought> sought, bool has_map) {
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
  const std::string map_walls = "the walls (sensor.kind=wall)";
  const std::string map_points = "the " + name + " (sensor.kind=range_bearing)";
  if (!sought) return text + ". You can map " + map_walls + ", or " + map_points + ".";
  text += sought == Sought::walls ? ". Walls are mapped"
          : are_trunks            ? ". Trunks are mapped"
                                  : ". Pillars are mapped";
  text += has_map ? ", to go with the true map." : ".";
  if ((sought == Sought::walls ? found.walls : points) < 0.5)
    text += " That is too few to correct the odometry much.";
  if (!has_map) text += " You can instead map " + (sought == Sought::walls ? map_points : map_walls) + ".";
  return text;
}

/// A true map, the user or the log itself may have settled between walls and points.
std::optional<bool> must_seek_walls(const Log& log, const Assignments& stated) {
  if (!log.landmarks.empty()) return log.sighting_kind == SightingKind::wall;
  const Assignments settled = overlay(log.suggestions, stated);
  if (!settled.contains(key::sensor::kind) || states(settled, key::sensor::kind, SightingKind::scan))
    return std::nullopt;
  return states(settled, key::sensor::kind, SightingKind::wall);
}

void suggest_landmarks(Log& log, const features::ScanSample& sample, const features::FeatureSurvey& found,
                       const Assignments& stated, SurveyVersion version) {
  if (version == SurveyVersion::first && states(log.suggestions, key::sensor::kind, SightingKind::scan))
    assign(log.suggestions, key::sensor::kind, SightingKind::wall);
  const std::optional<bool> forced = must_seek_walls(log, stated);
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

  const bool matches_scans = !forced && version != SurveyVersion::first;
  if (matches_scans) assign(log.suggestions, key::sensor::kind, SightingKind::scan);
  if (matches_scans && sample.view == 0)
    log.notices.emplace_back("The scans have too few returns to correct the odometry.");
  // With scan matching there is nothing else that the user must know.
  (matches_scans ? log.account.assumed : log.notices)
      .push_back(what_is_mapped(found, matches_scans ? std::nullopt : std::optional(sought),
                                !log.landmarks.empty()));
}

void suggest_mask(Log& log, Parameters& parameters) {
  const std::string mask = features::beams_on_the_robot(features::ScanSample(log, parameters));
  if (mask.empty() || log.suggestions.contains(key::sensor::mask)) return;
  assign(log.suggestions, key::sensor::mask, mask);
  parameters.set(key::sensor::mask, mask);
  log.notices.push_back(
      "Some beams hit the robot itself, and are ignored (sensor.mask). They keep one short range while it "
      "drives, at the angles " +
      mask + ".");
  log.repairs.push_back({"own_body", log.notices.back(), {assign(key::sensor::mask, mask)}});
}

/// A log of this stream alone, with nothing said about it yet.
Log stream_to_survey(const Log& log, int stream) {
  Log own = only_stream(log, stream);
  own.suggestions = seen_by_stream(log.suggestions, log, stream);
  own.notices.clear();
  own.repairs.clear();
  own.account = {};
  // A map of points that an earlier stream sees says nothing of what is in the scans.
  for (int earlier = 0; earlier < stream; ++earlier) {
    if (own.sighting_kind != SightingKind::wall &&
        landmark_kind_of(log.kind_of_stream(earlier)) == LandmarkKind::point)
      own.landmarks.clear();
  }
  return own;
}

/// For a log of one stream.
void survey_scans(Log& log, const Assignments& stated, SurveyVersion version) {
  Parameters parameters;
  parameters.apply(overlay(log.suggestions, stated));
  if (version != SurveyVersion::first && !stated.contains(key::sensor::mask)) suggest_mask(log, parameters);
  const auto masked =
      with_masked_beams(std::shared_ptr<const Log>(std::shared_ptr<void>(), &log), parameters, 0);
  const features::ScanSample sample(*masked, parameters);
  if (sample.pairs.empty()) {
    const auto scans =
        std::ranges::count_if(log.frames, [](const Frame& frame) { return frame.scan != nullptr; });
    log.account.ignored.push_back("Nothing can be found in " + counted(scans, "scan") + " of a single beam.");
    return;
  }
  const features::MotionSurvey motion = survey_motion(sample, version);
  suggest_landmarks(log, sample, survey_features(sample, motion), stated, version);
  suggest_timing(log, sample, motion, stated);
  suggest_odometry_noise(log, motion);
}

void survey_streams(Log& log, const Assignments& stated, SurveyVersion version) {
  for (int stream = 0; stream < log.stream_count(); ++stream) {
    if (!needs_scan_survey(log, stream)) continue;
    Log own = stream_to_survey(log, stream);
    survey_scans(own, seen_by_stream(stated, log, stream), version);
    set_stream_kind(log, stream, own.sighting_kind);
    log.suggestions = overlay(std::move(log.suggestions), in_stream(own.suggestions, log, stream));

    const auto tell = [&](const std::vector<std::string>& sentences, std::vector<std::string>& list) {
      for (const std::string& sentence : sentences) list.push_back(about_stream(log, stream, sentence));
    };
    for (const LogRepair& repair : own.repairs)
      log.repairs.push_back(
          {repair.cause, about_stream(log, stream, repair.text), in_stream(repair.fix, log, stream)});
    tell(own.notices, log.notices);
    tell(own.notices, log.account.assumed);
    tell(own.account.assumed, log.account.assumed);
    tell(own.account.ignored, log.account.ignored);
  }
}

}  // namespace

void suggest_from_scans(Log& log, const Assignments& stated) {
  survey_streams(log, stated, SurveyVersion::latest);
}

void suggest_from_scans_as_released(Log& log) { survey_streams(log, {}, SurveyVersion::first); }

}  // namespace slamscope
