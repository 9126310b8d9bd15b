#include "core/analysis/checking/inquiry.h"

#include <algorithm>

#include "core/analysis/checking/bugs.h"
#include "core/analysis/checking/number_fit.h"
#include "core/analysis/checking/placing.h"
#include "core/analysis/checking/settings.h"
#include "core/analysis/predict_fault.h"

namespace slamscope::checking {
namespace {

/// Further from the first row than ten times the size of the scene.
std::optional<std::size_t> find_wild_row(const Subject& subject, Judge& judge) {
  const Point start(&subject.given.number[Number::start]);
  double reach = 1;
  for (const Sighting& sighting : subject.sightings) {
    if (const double range = range_and_bearing(sighting, subject.log().sighting_kind)[0]; range > reach)
      reach = range;
  }
  judge.replay(subject.given, {all_rows}, [&](std::size_t, const Replayed& ours) {
    if (const double distance = (ours.pose.head<2>() - start).norm(); distance > reach) reach = distance;
    return true;
  });
  const std::vector<TrajectoryRow>& rows = subject.estimate.rows;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (!rows[i].pose.allFinite() || (rows[i].pose - rows[0].pose).head<2>().norm() > 10 * reach) return i;
  }
  return std::nullopt;
}

/// A path that has blown up tells something for a few rows more.
std::size_t usable_rows(const EstimateTable& estimate, std::optional<std::size_t> wild) {
  std::size_t count = wild.value_or(estimate.rows.size());
  while (count < estimate.rows.size() && count < *wild + 6 && estimate.rows[count].pose.allFinite()) ++count;
  return count;
}

Theory without_faults(const Recovered& found) {
  Theory correct = found.theory;
  correct.bug = {};
  correct.probe = Place::none;
  correct.number = found.meant;
  return correct;
}

/// Where nothing holds, fitted numbers mean little. The given filter stands, unless the fit lasts much
/// longer.
Theory nearest_correct(Judge& judge, const Lead& lead) {
  const Subject& subject = judge.subject();
  Theory fitted = lead.proven.rows > 0 ? lead.theory : lead.closest;
  Theory given = subject.given;
  for (const Choice::Id id : {Choice::pairing, Choice::degrees, Choice::task, Choice::association})
    given.choice[id] = fitted.choice[id];
  given.labels = fitted.labels;
  fitted.bug = {};
  return judge.rows_held(fitted, {all_rows}) > judge.rows_held(given, {all_rows}) + 8 ? fitted : given;
}

/// Slamscope's own filter has no knobs, but small faults of the motion can be wrapped around it.
Place place_in_own_filter(Judge& judge, const Theory& correct, const Progress& progress) {
  const Subject& subject = judge.subject();
  Experiment experiment = subject.experiment;
  experiment.parameters.apply(settings_of(correct, subject));
  Alignment rows;
  for (const PairedRow& row : subject.pairing(correct).rows)
    rows.push_back({row.frame, subject.their_pose(correct, row.row), subject.tolerance(correct, row.row)});
  return looks_like_a_predict_fault(experiment, rows, judge.rows_held(correct, {all_rows}), progress)
             ? Place::predict_mean
             : Place::none;
}

bool updates_show(Judge& judge, Theory theory) {
  if (theory.choice[Choice::task] == Estimates::as_set || !judge.subject().experiment.traits.has_sightings ||
      judge.subject().has_logged_sighting_noise ||
      judge.subject().experiment.parameters.is("filter.kind", "linear"))
    return true;
  theory.number[Number::range] *= 2;
  theory.number[Number::bearing] *= 2;
  return judge.rows_held(theory, {all_rows}) < judge.row_count(theory);
}

}  // namespace

Evidence inquire(const Subject& subject, const Progress& progress) {
  Evidence evidence;
  Judge scout(subject, subject.estimate.rows.size(), progress.part(0, 0));
  evidence.wild_row = find_wild_row(subject, scout);
  const double work = 1e7 + 12 * scout.work();  // about a second, and a dozen whole replays
  Judge judge(subject, usable_rows(subject.estimate, evidence.wild_row), progress);

  judge.allow(2 * work, 0.5);
  Lead lead{subject.given, {all_rows}, true, subject.given, {}};
  const bool is_as_given = judge.rows_held(subject.given, {all_rows}) == judge.row_count(subject.given);
  if (!is_as_given) lead = pursue(judge, first_theories(subject), {6});
  if (!lead.explains_all && subject.replicable) {
    const Placing placing = place_fault(judge, lead, 1.5 * work);
    evidence.place = placing.place;
    lead = placing.exact.value_or(lead);
  }

  // A theory that holds for a few rows only may do so by its free numbers.
  constexpr std::size_t convincing_rows = 40;
  evidence.explains_all = lead.explains_all;
  if (lead.explains_all ||
      lead.proven.rows >= std::max(convincing_rows, 2 * judge.opening_rows(lead.theory))) {
    evidence.proven = lead.proven;
    judge.allow(work, 0.9);
    const Theory simple = simplest(judge, lead.theory, lead.proven);
    if (lead.explains_all) evidence.place = simple.probe;
    judge.allow(work / 2, 1);
    evidence.found = recover_numbers(judge, simple, lead.proven);
    evidence.correct = without_faults(evidence.found);
    if (evidence.found.theory.is_correct()) {
      judge.allow(work / 2, 1);
      evidence.correct = evidence.found.theory;
      const bool is_whole = !lead.proven.restarts && lead.proven.rows == all_rows;
      const Settled settled =
          is_whole ? Settled{evidence.correct, 0, true} : settle(judge, evidence.correct, {all_rows});
      evidence.correct = evidence.found.theory = settled.theory;
      evidence.explains_all = settled.holds;
      evidence.updates_show = !settled.holds || updates_show(judge, settled.theory);
    }
  } else {
    evidence.correct = nearest_correct(judge, lead);
    evidence.found = {evidence.correct, evidence.correct.number};
  }
  if (!evidence.explains_all && !subject.replicable)
    evidence.place = place_in_own_filter(judge, evidence.correct, progress.part(1, 1));
  return evidence;
}

}  // namespace slamscope::checking
