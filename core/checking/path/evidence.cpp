#include "core/checking/path/evidence.h"

#include <algorithm>

#include "core/checking/mistakes.h"
#include "core/checking/path/numbers/number_fit.h"
#include "core/checking/path/predict_fault.h"
#include "core/checking/path/search/moves.h"
#include "core/checking/path/search/strategy.h"
#include "core/checking/path/settings.h"

namespace slamscope::checking {
namespace {

/// How far from its start the robot goes or sees [m].
double scene_reach(const PathProblem& problem, ReplayScorer& scorer) {
  const Point start(&problem.given.number[Number::start]);
  double reach = 1;
  for (const Sighting& sighting : problem.sightings) {
    if (const double range = range_and_bearing(sighting, problem.log().sighting_kind)[0]; range > reach)
      reach = range;
  }
  scorer.replay(problem.given, {all_rows}, [&](std::size_t, const Replayed& ours) {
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
void drop_late_bugs(ReplayScorer& scorer, Evidence& evidence, std::size_t lost_row) {
  FilterHypothesis& hypothesis = evidence.found.hypothesis;
  for (const FilterHypothesis& fewer : fewer_bugs(hypothesis)) {
    if (fewer.bug_count() == 0) continue;
    const auto id = static_cast<Bug::Id>(
        std::mismatch(hypothesis.bug.begin(), hypothesis.bug.end(), fewer.bug.begin()).first -
        hypothesis.bug.begin());
    if (misreads_sigmas(id, hypothesis.bug[id]) || scorer.rows_held(fewer, {lost_row + 1, true}) <= lost_row)
      continue;
    hypothesis = fewer;
    return;
  }
}

/// Where a hypothesis holds for a part of the path only, a slight bug in it may be standing in for another.
bool rests_on_a_slight_bug(ReplayScorer& scorer, const FilterHypothesis& hypothesis, const Window& proven) {
  constexpr double least_effect = 100;  // in roundings
  const std::vector<FilterHypothesis> fewer = fewer_bugs(hypothesis);
  return std::any_of(fewer.begin(), fewer.end(), [&](const FilterHypothesis& other) {
    return fit_numbers(scorer, scorer.score(other, proven), proven, 6).sizes.maxCoeff() <
           least_effect * least_effect;
  });
}

FilterHypothesis without_faults(const Recovered& found) {
  FilterHypothesis correct = found.hypothesis.without_bugs();
  correct.perturbed_stage = Stage::none;
  correct.number = found.meant;
  return correct;
}

/// Where nothing holds, fitted numbers mean little. The given filter stands, unless the fit lasts much
/// longer.
FilterHypothesis nearest_correct(ReplayScorer& scorer, const BestCandidate& leader) {
  const PathProblem& problem = scorer.problem();
  FilterHypothesis fitted = leader.proven.rows > 0 ? leader.hypothesis : leader.closest;
  const FilterHypothesis given = plain_hypothesis(fitted, problem);
  fitted.bug = {};
  return scorer.rows_held(fitted, {all_rows}) > scorer.rows_held(given, {all_rows}) + 8 ? fitted : given;
}

/// Slamscope's own filter has no perturbations, but small faults of the motion can be wrapped around it.
Stage place_in_own_filter(ReplayScorer& scorer, const FilterHypothesis& correct, const Progress& progress) {
  const PathProblem& problem = scorer.problem();
  Experiment experiment = problem.experiment;
  experiment.parameters.apply(settings_of(correct, problem));
  Alignment rows;
  for (const PairedRow& row : problem.pairing(correct).rows)
    rows.push_back({row.frame, problem.their_pose(correct, row.row), problem.tolerance(correct, row.row)});
  return looks_like_a_predict_fault(experiment, rows, scorer.rows_held(correct, {all_rows}), progress)
             ? Stage::predict_mean
             : Stage::none;
}

bool updates_show(ReplayScorer& scorer, FilterHypothesis hypothesis) {
  const PathProblem& problem = scorer.problem();
  if (!problem.replicable || problem.sightings.empty() || problem.has_logged_sighting_noise) return true;
  hypothesis.number[Number::range] *= 2;
  hypothesis.number[Number::bearing] *= 2;
  return !scorer.holds_throughout(hypothesis, {all_rows});
}

}  // namespace

Evidence gather_evidence(const PathProblem& problem, const Progress& progress) {
  Evidence evidence;
  ReplayScorer scout(problem, problem.estimate.rows.size(), progress.part(0, 0));
  const double reach = scene_reach(problem, scout);
  evidence.wild_row = first_row_beyond(10 * reach, problem.estimate.rows);
  const double work = std::max(7e6, 12 * scout.work());  // about a second, or a dozen whole replays
  ReplayScorer scorer(problem, usable_rows(problem.estimate, evidence.wild_row), progress,
                      (search_shares + 1) * work);

  auto [leader, place, likely_bugs, is_audited] = find_best_candidate(scorer, work);
  evidence.place = place;
  evidence.is_audited = is_audited;
  scorer.set_ceiling(std::numeric_limits<double>::infinity());

  // A hypothesis that holds for a few rows only may do so by its free numbers. A path that blows up has no
  // more to give.
  const std::size_t convincing_rows = evidence.wild_row ? 0 : 40;
  evidence.explains_all = leader.explains_all;
  bool is_proven =
      leader.explains_all ||
      leader.proven.rows >= std::max(convincing_rows, 2 * scorer.opening_rows(leader.hypothesis));
  scorer.allow(work);
  FilterHypothesis simple =
      is_proven ? simplest(scorer, leader.hypothesis, leader.proven) : leader.hypothesis;
  // The bug was not needed for single steps, so a choice may be all that the whole path lacks.
  if (leader.explains_all && leader.proven.restarts && simple.is_correct()) {
    scorer.allow(work);
    const Window window{rows_past(scorer.rows_held(simple, {all_rows}))};
    if (BestCandidate sound = pursue(scorer, {simple}, {5, false}, window); sound.explains_all) {
      leader = std::move(sound);
      simple = simplest(scorer, leader.hypothesis, leader.proven);
    }
  }
  scorer.allow(work / 2);
  is_proven = leader.explains_all || (is_proven && !rests_on_a_slight_bug(scorer, simple, leader.proven));
  // A bug can stand in for something else for a while, as when the robot is still parked.
  if (!leader.explains_all && !evidence.wild_row && !simple.is_correct())
    is_proven = is_proven && leader.proven.rows >= scorer.row_count(simple) / 2;
  if (is_proven) {
    evidence.proven = leader.proven;
    if (leader.explains_all) evidence.place = simple.perturbed_stage;
    scorer.allow(work / 2);
    evidence.found = recover_numbers(scorer, simple, leader.proven);
    if (evidence.wild_row) drop_late_bugs(scorer, evidence, *first_row_beyond(reach, problem.estimate.rows));
    evidence.correct = without_faults(evidence.found);
    if (evidence.found.hypothesis.is_correct()) {
      scorer.allow(work / 2);
      evidence.correct = evidence.found.hypothesis;
      const bool is_whole = !leader.proven.restarts && leader.proven.rows == all_rows;
      const Settled settled =
          is_whole ? Settled{evidence.correct, 0, true} : settle(scorer, evidence.correct, {all_rows});
      evidence.correct = evidence.found.hypothesis = settled.hypothesis;
      evidence.explains_all = settled.holds;
      evidence.updates_show = !settled.holds || updates_show(scorer, settled.hypothesis);
    }
  } else {
    evidence.correct = nearest_correct(scorer, leader);
    evidence.found = {evidence.correct, evidence.correct.number};
  }
  for (int i = 0; i < Bug::count && !evidence.explains_all; ++i)
    evidence.likely_bugs[i] = evidence.found.hypothesis.bug[i] == 0 ? likely_bugs[i] : 0;
  if (!evidence.explains_all && !problem.replicable)
    evidence.place = place_in_own_filter(scorer, evidence.correct, progress.part(1, 1));
  return evidence;
}

}  // namespace slamscope::checking
