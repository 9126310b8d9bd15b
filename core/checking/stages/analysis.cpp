#include "core/checking/stages/analysis.h"

#include "core/checking/stages/misread_sigmas.h"
#include "core/io/text/table_use.h"
#include "core/run/views.h"

namespace slamscope::checking::stages {
namespace {

/// Neighbouring frames often have the same ids, and only the readings tell them apart. Lower is better.
double reading_misfit(const Recording& recording) {
  const LandmarkSlots slots(recording);
  const Score corrections = UpdateCheck(recording, slots).first_fit().mean;
  const Score positions = NewLandmarkCheck(recording, slots).positions();
  return corrections.misfit() + positions.misfit() - corrections.right() - positions.right();
}

Recording best_recording(const Experiment& experiment, traces::Trace recorded) {
  const auto log = std::make_shared<const LogData>(experiment);
  const auto trace = std::make_shared<const traces::Trace>(std::move(recorded));
  std::vector<Timeline> timelines = likely_timelines(*log, *trace);
  const std::vector<StateLayout> layouts = possible_state_layouts(*log, *trace, timelines[0]);
  constexpr int first_updates = 60;
  std::size_t end = 0;
  for (int updates = 0; end < trace->records.size() && updates < first_updates; ++end)
    updates += trace->records[end].call() == traces::Call::updated ? 1 : 0;

  std::pair<std::size_t, std::size_t> best = {0, 0};
  double least = std::numeric_limits<double>::infinity();
  for (std::size_t i = 0; i < timelines.size() && timelines.size() * layouts.size() > 1; ++i) {
    for (std::size_t j = 0; j < layouts.size(); ++j) {
      // The plainer one wins unless another is clearly better. Another layout must get records right.
      const double margin = j == 0 ? 0.3 : 3;
      if (const double misfit = reading_misfit({log, trace, timelines[i], layouts[j], end});
          misfit < least - margin) {
        least = misfit;
        best = {i, j};
      }
    }
  }
  return {log, trace, std::move(timelines[best.first]), layouts[best.second], trace->records.size()};
}

}  // namespace

Analysis::Analysis(const Experiment& experiment, traces::Trace trace, const Progress& progress)
    : recording(best_recording(experiment, std::move(trace))),
      slots(recording),
      mean(recording),
      covariance(recording, mean),
      update(recording, slots),
      births(recording, slots) {
  update.run(progress.part(0.3, 1));
  blame_misread_sigmas(recording, covariance, update, births, notes);
  results[Stage::predict_mean] = mean.result();
  results[Stage::predict_covariance] = covariance.result();
  results[Stage::innovation] = update.innovation();
  results[Stage::gain] = update.gain();
  StageResult& added = results[Stage::new_landmark] = births.result();
  for (std::size_t record = 0; record < recording.size(); ++record) {
    const Verdict within_update = update.fresh_landmarks().verdicts[record];
    added.verdicts[record] = std::max(added.verdicts[record], within_update);
    if (within_update == Verdict::unexplained) added.doubt = update.fresh_landmarks().doubt;
  }
  find_reused_sightings();
  find_false_matches();
}

/// Each of the two stages is right alone.
void Analysis::find_reused_sightings() {
  StageResult& added = results[Stage::new_landmark];
  if (recording.log().allowances.allows(Bug::first_sighting_twice, 1)) return;
  for (const Birth& birth : slots.births()) {
    if (birth.reading == nullptr || births.result().verdicts[birth.record] != Verdict::right ||
        is_vague(recording.transition(birth.record).after, birth.row, recording.layout().block))
      continue;
    for (std::size_t record = birth.record + 1; record < recording.step(birth.record).end_record; ++record) {
      const auto is_same = [&](const Match& match) {
        return match.row == birth.row && match.reading->measured.value == birth.reading->measured.value;
      };
      if (update.gain().verdicts[record] != Verdict::right ||
          update.innovation().verdicts[record] != Verdict::right ||
          std::ranges::none_of(update.matches(record), is_same))
        continue;
      added.verdicts[birth.record] = Verdict::wrong;
      if (!added.slip) added.slip = Slip::of(Bug::first_sighting_twice);
    }
  }
}

/// An association errs now and then. Wrong matches throughout are a slip in the ids.
void Analysis::find_false_matches() {
  std::vector<std::size_t> contradicting;
  std::size_t named = 0;
  for (const std::size_t record : update.innovation().records(Verdict::right)) {
    bool contradicts = false;
    for (const Match& match : update.matches(record)) {
      const int id = match.known != nullptr ? match.known->id : slots.id_of(match.row);
      contradicts |= id != no_id && match.reading->sighting.id != no_id && id != match.reading->sighting.id;
    }
    ++named;
    if (contradicts) contradicting.push_back(record);
  }
  if (contradicting.empty()) return;
  notes.push_back("In " + counted(contradicting.size(), "update") +
                  ", a sighting is used with a different landmark from the one that its id names.");
  if (!recording.log().has_ids || 10 * contradicting.size() < 8 * named) return;
  StageResult& innovation = results[Stage::innovation];
  for (const std::size_t record : contradicting) innovation.verdicts[record] = Verdict::wrong;
  innovation.slip = {std::string(name_of(Bug::ids_off_by_one)),
                     "The sightings are compared with the wrong landmarks."};
}

bool Analysis::compare(Stage stage, std::size_t record, Transition& transition,
                       Comparison& comparison) const {
  if (results[stage].verdicts[record] == Verdict::none) return false;
  if (recording.record(record).call() == traces::Call::updated && record > 0) {
    return update.load(record, transition) &&
           KalmanUpdate(recording).compare(
               transition, update.matches(record),
               stage == Stage::new_landmark ? update.theirs() : update.judge_of(stage), comparison);
  }
  recording.load(record, transition);
  stage == Stage::new_landmark ? births.compare(transition, births.right(), comparison)
                               : covariance.compare(transition, covariance.right(), comparison);
  return true;
}

int Analysis::landmark_id(int row) const {
  const int number = (row - 3) / recording.layout().block + 1;
  if (!slots.goes_by_ids()) return number;
  constexpr int unnamed_from = 1'000'000;  // above any id of a log
  return slots.id_of(row) != no_id ? slots.id_of(row) : unnamed_from + number;
}

Quantity Analysis::state_name(int row) const {
  const int within = row < 3 ? row : 3 + (row - 3) % recording.layout().block;
  return state_quantities(recording.log().kind, row < 3 ? no_id : landmark_id(row))[within];
}

}  // namespace slamscope::checking::stages
