#include "core/diagnosis/filter/run_findings.h"

#include <algorithm>

#include "core/diagnosis/wording.h"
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

std::optional<Finding> find_outliers(const Parameters& users, const Run& run,
                                     std::span<const Range> explained) {
  constexpr double recovery = 3;  // of a filter, after an episode [s]
  constexpr double wild_nis = 45;
  const bool by_id = run.parameters()[key::association::method] == AssociationMethod::known;
  std::array<Tally, 3> tallies = {{{"sightings"}, {"GPS fixes"}, {"compass readings"}}};
  Evidence evidence{"time [s]", "distance from what is expected [σ]", {}, {}};
  const auto note = [&](Tally& tally, std::size_t frame, double nis, bool wild) {
    const double time = run.log().frames[frame].time;
    if (std::ranges::any_of(explained, [&](const Range& episode) {
          return time > episode.low - recovery && time < episode.high + recovery;
        }))
      return;
    ++tally.all;
    tally.bad += wild ? 1 : 0;
    const double sigmas = std::sqrt(std::fmin(nis, 2500));
    if (wild || nis >= 0) (wild ? evidence.before : evidence.after).emplace_back(time, sigmas);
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

  Finding finding{.cause = "outliers", .title = "Some readings are outliers", .text = {}};
  std::vector<std::string> parts;
  std::string remedy;
  for (std::size_t k = 0; k < tallies.size(); ++k) {
    const Tally& tally = tallies[k];
    const double least_share = k > 0 ? 0.01 : by_id && run.reading_size > 1 ? 0.003 : 0.025;
    const bool is_handled = k == 0 ? by_id ? users[key::association::robust] : users[key::map::confirm] > 1
                                   : k == 1 && !users[key::gps::ignore].empty();
    if (is_handled || tally.bad < 3 || tally.bad < least_share * tally.all) continue;
    parts.push_back(share_text(tally.bad, tally.all) + " " + tally.what);
    finding.gain += std::min(100 * tally.bad, plain_gain);
    // So many are more likely a sign that something else is wrong.
    finding.sure = finding.sure && tally.bad < tally.all / 4 &&
                   (k > 0 || run.reading_size > 1 || run.experiment.traits.has_map);
    if (k == 0 && by_id) assign(finding.fix, key::association::robust, true);
    if (k == 0 && !by_id && users[key::filter::task] != Task::localization)
      finding.fix = {assign(key::map::confirm, 3),
                     {key::map::patience, format_number(run.parameters()[key::map::patience], 3)}};
    remedy += k == 0   ? by_id ? " Check for misread ids and reflections. The fix discards such sightings."
                               : " Check for people, reflections and unmapped objects. A landmark should be "
                                 "seen several times before it counts."
              : k == 1 ? " Was the sky blocked? The GPS gate keeps such positions out (gps.gate)."
                       : " Was there iron, or a motor, near the compass?";
  }
  if (parts.empty()) return std::nullopt;
  finding.text = in_a_sentence(parts) + " are much further off than noise explains." + remedy;
  if (!finding.sure) finding.text += " This is not sure: the filter may instead be lost for another reason.";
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
      .text = share_text(count, landmarks) + " landmarks seem to be copies of another. " +
              (by_id ? "Does a landmark get a new id each time it comes into view? The fix matches by "
                       "distance instead."
                     : "The fix asks for more evidence before it adds a landmark."),
      .gain = 7 * count,
      .evidence = {"landmark id", "distance to the nearest landmark [m]", duplicates.spacing, {}},
      .details = "These pairs are in the same place, and are never seen together: " + join(listed, "; ") +
                 (duplicates.pairs.size() > most_listed ? " and more." : ".") +
                 (by_id ? "" : " A sighting that just misses its landmark starts a new one.")};
  // Two landmarks may well stand close together.
  finding.sure = count > 2;
  finding.fix = by_id ? Assignments{assign(key::association::method, AssociationMethod::hungarian)}
                      : Assignments{assign(key::association::new_gate, 0.9999999999),
                                    {key::map::confirm,
                                     std::to_string(std::max(3, run.parameters()[key::map::confirm]))}};
  return finding;
}

}  // namespace slamscope::faults
