#include "core/checking/inquiry.h"

#include <algorithm>

#include "core/checking/bugs.h"
#include "core/checking/moves.h"
#include "core/checking/number_fit.h"
#include "core/checking/predict_fault.h"
#include "core/checking/settings.h"
#include "core/checking/strategy.h"

namespace slamscope::checking {
namespace {

/// How far from its start the robot goes or sees [m].
double scene_reach(const Subject& subject, Judge& judge) {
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
  return reach;
}

/// The first row that is further than this from the first, or no number.
std::optional<std::size_t> first_row_beyond(double distance, const std::vector<TrajectoryRow>& rows) {
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (!rows[i].pose.allFinite() || (rows[i].pose - rows[0].pose).head<2>().norm() > distance) return i;
  }
  return std::nullopt;
}

/// Once a path has blown up, it tells nothing more.
std::size_t usable_rows(const EstimateTable& estimate, std::optional<std::size_t> wild) {
  std::size_t count = wild.value_or(estimate.rows.size());
  while (count < estimate.rows.size() && count < std::max<std::size_t>(*wild + 1, 6) &&
         estimate.rows[count].pose.allFinite())
    ++count;
  return count;
}

/// What shows only after the path has left the scene is not why it did.
void drop_late_bugs(Judge& judge, Evidence& evidence, std::size_t lost_row) {
  Theory& theory = evidence.found.theory;
  for (const Theory& fewer : fewer_bugs(theory)) {
    if (fewer.bug_count() == 0) continue;
    const auto id = static_cast<Bug::Id>(
        std::mismatch(theory.bug.begin(), theory.bug.end(), fewer.bug.begin()).first - theory.bug.begin());
    if (misreads_sigmas(id, theory.bug[id]) || judge.rows_held(fewer, {lost_row + 1, true}) <= lost_row)
      continue;
    theory = fewer;
    return;
  }
}

/// Where a theory holds for a part of the path only, a slight bug in it may be standing in for another.
bool rests_on_a_slight_bug(Judge& judge, const Theory& theory, const Window& proven) {
  constexpr double least_effect = 100;  // in roundings
  const std::vector<Theory> fewer = fewer_bugs(theory);
  return std::any_of(fewer.begin(), fewer.end(), [&](const Theory& other) {
    return fit_numbers(judge, judge.judge(other, proven), proven, 6).sizes.maxCoeff() <
           least_effect * least_effect;
  });
}

Theory without_faults(const Recovered& found) {
  Theory correct = found.theory.without_bugs();
  correct.probe = Place::none;
  correct.number = found.meant;
  return correct;
}

/// Where nothing holds, fitted numbers mean little. The given filter stands, unless the fit lasts much
/// longer.
Theory nearest_correct(Judge& judge, const Lead& lead) {
  const Subject& subject = judge.subject();
  Theory fitted = lead.proven.rows > 0 ? lead.theory : lead.closest;
  const Theory given = plain_theory(fitted, subject);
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
  const Subject& subject = judge.subject();
  if (!subject.replicable || subject.sightings.empty() || subject.has_logged_sighting_noise) return true;
  theory.number[Number::range] *= 2;
  theory.number[Number::bearing] *= 2;
  return !judge.holds_throughout(theory, {all_rows});
}

}  // namespace

Evidence inquire(const Subject& subject, const Progress& progress) {
  Evidence evidence;
  Judge scout(subject, subject.estimate.rows.size(), progress.part(0, 0));
  const double reach = scene_reach(subject, scout);
  evidence.wild_row = first_row_beyond(10 * reach, subject.estimate.rows);
  const double work = std::max(7e6, 12 * scout.work());  // about a second, or a dozen whole replays
  Judge judge(subject, usable_rows(subject.estimate, evidence.wild_row), progress,
              (search_shares + 1) * work);

  auto [lead, place, likely_bugs, is_audited, slack] = find_lead(judge, work);
  evidence.place = place;
  evidence.is_audited = is_audited;
  judge.set_slack(slack);
  judge.assume(std::nullopt);
  judge.set_ceiling(std::numeric_limits<double>::infinity());

  // A theory that holds for a few rows only may do so by its free numbers. A path that blows up has no more
  // to give.
  const std::size_t convincing_rows = evidence.wild_row ? 0 : 40;
  evidence.explains_all = lead.explains_all;
  bool is_proven =
      lead.explains_all || lead.proven.rows >= std::max(convincing_rows, 2 * judge.opening_rows(lead.theory));
  judge.allow(work);
  Theory simple = is_proven ? simplest(judge, lead.theory, lead.proven) : lead.theory;
  // The bug was not needed for single steps, so a choice may be all that the whole path lacks.
  if (lead.explains_all && lead.proven.restarts && simple.is_correct()) {
    judge.allow(work);
    const Window window{rows_past(judge.rows_held(simple, {all_rows}))};
    if (Lead sound = pursue(judge, {simple}, {5, false}, window); sound.explains_all) {
      lead = std::move(sound);
      simple = simplest(judge, lead.theory, lead.proven);
    }
  }
  judge.allow(work / 2);
  is_proven = lead.explains_all || (is_proven && !rests_on_a_slight_bug(judge, simple, lead.proven));
  if (is_proven) {
    evidence.proven = lead.proven;
    if (lead.explains_all) evidence.place = simple.probe;
    judge.allow(work / 2);
    evidence.found = recover_numbers(judge, simple, lead.proven);
    if (evidence.wild_row) drop_late_bugs(judge, evidence, *first_row_beyond(reach, subject.estimate.rows));
    evidence.correct = without_faults(evidence.found);
    if (evidence.found.theory.is_correct()) {
      judge.allow(work / 2);
      evidence.correct = evidence.found.theory;
      judge.set_slack(0);  // the numbers as they were typed may need none
      const bool is_whole = !lead.proven.restarts && lead.proven.rows == all_rows && slack == 0;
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
  for (int i = 0; i < Bug::count && !evidence.explains_all; ++i)
    evidence.likely_bugs[i] = evidence.found.theory.bug[i] == 0 ? likely_bugs[i] : 0;
  if (!evidence.explains_all && !subject.replicable)
    evidence.place = place_in_own_filter(judge, evidence.correct, progress.part(1, 1));
  return evidence;
}

}  // namespace slamscope::checking
