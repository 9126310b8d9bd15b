#include "core/diagnosis/data_faults.h"

#include <array>

#include "core/diagnosis/evidence.h"
#include "core/diagnosis/wording.h"
#include "core/log/repeats.h"
#include "core/models/motion_model.h"
#include "core/parameters/keys.h"
#include "core/parameters/text.h"
#include "core/tuning/duplicates.h"

namespace slamscope::faults {
namespace {

std::string share_text(double part, double whole) {
  return format_number(part, 12) + " of " + format_number(whole, 12) + " (" +
         format_number(100 * part / whole, 2) + "%)";
}

struct Tally {
  const char* what;
  double all = 0;
  double bad = 0;
};

}  // namespace

std::optional<Finding> find_repeats(Inquiry& inquiry) {
  if (inquiry.now[key::filter::drop_repeats]) return std::nullopt;
  const Log& log = *inquiry.experiment.log;
  Log fresh = log;
  const RepeatCount dropped = drop_repeats(fresh);
  if (dropped.total() == 0) return std::nullopt;

  // A parked robot may well read the same twice, and a coarse compass on a straight.
  std::array<Tally, 3> tallies = {{{"sightings or scans"}, {"GPS fixes"}, {"compass readings"}}};
  const std::array<bool, 3> used = {inquiry.applies(key::sensor::delay), inquiry.uses_gps(),
                                    inquiry.uses_compass()};
  const auto counts = [](const Frame& f) {
    return Vector3(static_cast<double>(f.sightings.size()) + (f.scan ? 1 : 0), f.gps ? 1 : 0,
                   f.compass ? 1 : 0);
  };
  const auto model = make_motion_model(log.control_kind, inquiry.now);
  Evidence evidence{"time [s]", "readings so far", {}, {}};
  Pose rates = Pose::Zero();
  Point so_far = Point::Zero();
  for (std::size_t i = 0; i < log.frames.size(); ++i) {
    if (const auto& control = log.frames[i].control; control && control->duration > 0)
      rates =
          model->move(Pose::Zero(), {control->value, control->duration}).pose.cwiseAbs() / control->duration;
    const Vector3 all = counts(log.frames[i]);
    const Vector3 kept = counts(fresh.frames[i]);
    for (int k = 0; k < 3; ++k) {
      if (!used[k] || !(k == 2 ? rates.z() > 0.15 : rates.head<2>().norm() > 0.1)) continue;
      tallies[k].all += all[k];
      tallies[k].bad += all[k] - kept[k];
    }
    so_far += Point(all.sum(), kept.sum());
    evidence.before.emplace_back(log.frames[i].time, so_far[0]);
    evidence.after.emplace_back(log.frames[i].time, so_far[1]);
  }
  std::vector<std::string> parts;
  for (const Tally& tally : tallies) {
    if (tally.bad >= 10 && tally.bad > tally.all / 5)
      parts.push_back(share_text(tally.bad, tally.all) + " " + tally.what);
  }
  if (parts.empty()) return std::nullopt;
  inquiry.now.set(key::filter::drop_repeats, true);
  thin_out(evidence);
  return Finding{
      .cause = "repeated_readings",
      .title = "Readings are logged more than once",
      .text = "While the robot moves, " + in_a_sentence(parts) +
              " are exact copies of the one before. Does the logger run faster than the sensor? "
              "The filter takes each copy for news, so it lags and is too sure of itself. The fix drops " +
              describe(dropped) + ".",
      .fix = {assign(key::filter::drop_repeats, true)},
      .gain = static_cast<double>(dropped.total()),
      .evidence = std::move(evidence)};
}

void line_up_clocks(Inquiry& inquiry) {
  const std::vector<Frame>& frames = inquiry.experiment.log->frames;
  const auto span_of = [&](const auto& holds) -> std::optional<Range> {
    const auto first = std::find_if(frames.begin(), frames.end(), holds);
    if (first == frames.end()) return std::nullopt;
    return Range{first->time, std::find_if(frames.rbegin(), frames.rend(), holds)->time};
  };
  const auto drive = span_of([](const Frame& frame) { return frame.control.has_value(); });
  const auto line_up = [&](const std::string& name, const std::optional<Range>& stream) {
    if (!drive || !stream) return;
    const double length = std::min(drive->high - drive->low, stream->high - stream->low);
    const double delay = inquiry.now.number(name);
    const double overlap =
        std::min(drive->high, stream->high - delay) - std::max(drive->low, stream->low - delay);
    const bool as_long = std::abs((drive->high - drive->low) - (stream->high - stream->low)) < 10;
    if (overlap < length / 2 || (as_long && overlap < length - 8))
      inquiry.now.set_number(name, (stream->low + stream->high - drive->low - drive->high) / 2);
  };
  line_up(key::sensor::delay,
          span_of([](const Frame& frame) { return frame.scan || !frame.sightings.empty(); }));
  if (inquiry.uses_gps())
    line_up(key::gps::delay, span_of([](const Frame& frame) { return frame.gps.has_value(); }));
}

std::optional<Finding> find_outliers(const Inquiry& inquiry, const Run& run) {
  constexpr double wild_nis = 45;
  const Parameters& users = inquiry.experiment.parameters;
  const bool by_id = run.parameters()[key::association::method] == AssociationMethod::known;
  std::array<Tally, 3> tallies = {{{"sightings"}, {"GPS fixes"}, {"compass readings"}}};
  Evidence evidence{"time [s]", "distance from what is expected [σ]", {}, {}};
  const auto note = [&](Tally& tally, std::size_t frame, double nis, bool wild) {
    ++tally.all;
    tally.bad += wild ? 1 : 0;
    const double sigmas = std::sqrt(std::fmin(nis, 2500));
    if (wild || nis >= 0)
      (wild ? evidence.before : evidence.after).emplace_back(run.log().frames[frame].time, sigmas);
  };
  for (std::size_t i = 0; i < run.frames.size(); ++i) {
    for (const Decision& decision : run.decisions_at(i)) {
      // Without ids, a wild sighting fits nothing, and is never seen again.
      const LandmarkEstimate* const made =
          decision.outcome == Outcome::fresh ? run.last.find(decision.landmark) : nullptr;
      const bool fits_nothing = decision.outcome == Outcome::fresh
                                    ? made == nullptr && decision.reason != Reason::not_placed_yet
                                    : decision.reason == Reason::outside_gate && !(decision.nis < wild_nis);
      note(tallies[0], i, decision.nis,
           by_id ? decision.reason == Reason::outlier && decision.nis > wild_nis : fits_nothing);
    }
  }
  for (const AidRecord& aid : run.aids)
    note(tallies[aid.is_fix ? 1 : 2], aid.frame, aid.nis, aid.nis > wild_nis * 2 / 3);

  Finding finding{.cause = "outliers", .title = "Some readings are wild", .text = {}};
  std::vector<std::string> parts;
  std::string remedy;
  for (std::size_t k = 0; k < tallies.size(); ++k) {
    const Tally& tally = tallies[k];
    const double least_share = k > 0 ? 0.01 : by_id && run.reading_size > 1 ? 0.003 : 0.025;
    const bool is_handled =
        k == 0 && (by_id ? users[key::association::robust] : users[key::map::confirm] > 1);
    if (is_handled || tally.bad < 3 || tally.bad < least_share * tally.all) continue;
    parts.push_back(share_text(tally.bad, tally.all) + " " + tally.what);
    finding.gain += 10 * tally.bad;
    // So many are more likely a sign that something else is wrong.
    finding.sure = finding.sure && tally.bad < tally.all / 4;
    if (k == 0 && by_id) assign(finding.fix, key::association::robust, true);
    if (k == 0 && !by_id && users[key::filter::task] != Task::localization)
      finding.fix = {assign(key::map::confirm, 3),
                     {key::map::patience, format_number(run.parameters()[key::map::patience], 3)}};
    remedy +=
        k == 0   ? by_id ? " Are ids misread, or do reflections get through? The fix discards such sightings."
                         : " Do people, reflections or unmapped things get through? A landmark should be "
                           "confirmed before it counts."
        : k == 1 ? " Was the sky blocked? The gate gps.gate keeps such fixes out."
                 : " Was there iron, or a motor, near the compass?";
  }
  if (parts.empty()) return std::nullopt;
  finding.text = in_a_sentence(parts) + " lie far beyond any noise." + remedy;
  if (!finding.sure)
    finding.text += " With so many, the filter may instead be lost for a reason that was not found.";
  thin_out(evidence);
  finding.evidence = std::move(evidence);
  return finding;
}

std::optional<Finding> find_duplicates(const Run& run) {
  if (run.landmark_kind == LandmarkKind::wall || run.reading_size < 2) return std::nullopt;
  const fit::DuplicateLandmarks duplicates = fit::duplicate_landmarks(run);
  const auto count = static_cast<double>(duplicates.pairs.size());
  const auto landmarks = static_cast<double>(run.last.landmarks.size());
  const bool by_id = run.parameters()[key::association::method] == AssociationMethod::known;
  if (count == 0 || (!by_id && (count < 3 || count < landmarks / 8))) return std::nullopt;

  constexpr std::size_t most_listed = 4;
  std::vector<std::string> listed;
  for (std::size_t i = 0; i < std::min(duplicates.pairs.size(), most_listed); ++i)
    listed.push_back(run.last.name_of(duplicates.pairs[i].first) + " and " +
                     run.last.name_of(duplicates.pairs[i].second));
  Finding finding{
      .cause = "duplicate_landmarks",
      .title = "Landmarks are mapped twice",
      .text = share_text(count, landmarks) +
              " landmarks stand where another does, and are never seen with it: " + join(listed, "; ") +
              (duplicates.pairs.size() > most_listed ? " and more. " : ". ") +
              (by_id ? "Does one landmark get a new id each time that it comes into view? Association by "
                       "distance ignores the ids."
                     : "A sighting that just misses its landmark starts a new one. The fix asks for more "
                       "before it does."),
      .gain = 7 * count,
      .evidence = {"landmark id", "distance to the nearest landmark [m]", duplicates.spacing, {}}};
  finding.fix = by_id ? Assignments{assign(key::association::method, AssociationMethod::hungarian)}
                      : Assignments{assign(key::association::new_gate, 0.9999999999),
                                    {key::map::confirm,
                                     std::to_string(std::max(3, run.parameters()[key::map::confirm]))}};
  return finding;
}

}  // namespace slamscope::faults
