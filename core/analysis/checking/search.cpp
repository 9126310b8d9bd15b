#include "core/analysis/checking/search.h"

#include <algorithm>

#include "core/analysis/checking/bugs.h"
#include "core/analysis/checking/moves.h"
#include "core/analysis/checking/number_fit.h"
#include "core/geometry/pose.h"

namespace slamscope::checking {
namespace {

/// A broken filter can be chaotic, so that no two programs follow it for long. This tells whether a nudge far
/// below any rounding shows within these rows.
bool is_chaotic(Judge& judge, const Theory& theory, std::size_t rows) {
  const Window window{std::min(rows, judge.row_count(theory))};
  Theory nudged = theory;
  for (const int id : {Number::start + 0, Number::start + 2, Number::range + 0, Number::bearing + 0})
    nudged.number[id] += 1e-9 * (Number::is_sigma(id) ? nudged.number[id] : 1);
  const Eigen::MatrixXd residuals = judge.judge(theory, window).residuals;
  return !(judge.judge(nudged, window).residuals - residuals).isZero(0.05);
}

std::size_t rows_past(std::size_t miss) { return miss + std::max<std::size_t>(16, miss / 8); }

/// The same path by a choice in the place of a bug, if there is one.
std::optional<Theory> excused(Judge& judge, const Theory& without_bug, const Window& proven) {
  Window window = proven;
  window.rows =
      std::min(proven.rows,
               rows_past(std::max(judge.opening_rows(without_bug), judge.rows_held(without_bug, proven))));
  const Trial trial = climb(judge, {without_bug}, window, {0, false});
  if (!trial.holds) return std::nullopt;
  const Settled settled = settle(judge, trial.theory, proven);
  return settled.holds ? std::optional(settled.theory) : std::nullopt;
}

}  // namespace

std::vector<Theory> first_theories(const Subject& subject) {
  const auto& rows = subject.estimate.rows;
  const bool may_be_degrees = std::any_of(
      rows.begin(), rows.end(), [](const TrajectoryRow& row) { return std::abs(row.pose.z()) > 2 * pi; });
  std::vector<Theory> theories;
  for (int pairing = 0; pairing < std::ssize(subject.pairings); ++pairing) {
    for (int degrees = 0; degrees < (may_be_degrees ? 2 : 1); ++degrees)
      theories.push_back(subject.given.with(Choice::pairing, pairing).with(Choice::degrees, degrees));
  }
  for (int degrees = 0; degrees < (may_be_degrees ? 2 : 1); ++degrees) {
    Theory& moved = theories.emplace_back(subject.given.with(Choice::degrees, degrees));
    const Pose first = subject.their_pose(moved, 0);
    if (first.allFinite()) std::copy(first.begin(), first.end(), moved.number.begin() + Number::start);
  }
  return theories;
}

Lead pursue(Judge& judge, std::vector<Theory> seeds, const Effort& effort, bool uses_extras) {
  const bool can_restart = judge.subject().replicable;
  Window window{judge.opening_rows(seeds.front()), can_restart, uses_extras};
  Lead lead{seeds.front(), {}, false, seeds.front(), window};
  for (bool was_widened = false;;) {
    const Trial trial = climb(judge, seeds, window, effort);
    lead.closest = trial.theory;
    lead.stuck = window;
    seeds = {trial.theory};
    const std::size_t total = judge.row_count(trial.theory);
    if (!trial.holds) {
      // The opening rows may have said too little, and rounding can build up in a map that is restarted.
      const bool is_near =
          window.restarts && trial.misfit < 4.0 * static_cast<double>(trial.residuals.cols());
      if (judge.is_spent() || (!is_near && (was_widened || lead.proven.rows > 0 || window.rows >= total)))
        return lead;
      is_near ? void(window.restarts = false) : void(window.rows *= 3);
      was_widened = true;
      continue;
    }
    const Settled free = settle(judge, trial.theory, {all_rows, false, uses_extras});
    if (free.holds) return {free.theory, {all_rows, false, uses_extras}, true, free.theory, window};
    const Theory& start = free.held >= window.rows ? free.theory : trial.theory;
    const Settled restarted = can_restart ? settle(judge, start, {all_rows, true, uses_extras}) : free;
    const bool is_chaos =
        !trial.theory.is_correct() && is_chaotic(judge, restarted.theory, rows_past(free.held));
    const bool free_says_more = !is_chaos && rows_past(free.held) < restarted.held;
    const Settled& longer = restarted.held > free.held ? restarted : free;
    if (longer.held >= lead.proven.rows) {
      lead.theory = longer.theory;
      lead.proven = {longer.holds ? all_rows : longer.held, &longer == &restarted && can_restart,
                     uses_extras};
      lead.explains_all = !trial.theory.is_correct() &&
                          (longer.holds || (is_chaos && !can_restart && free.held >= window.rows));
    }
    if ((lead.explains_all && is_chaos) || window.rows > 2 * total + 100 || judge.is_spent()) return lead;
    const Settled& next = free_says_more || restarted.holds ? free : restarted;
    window = {rows_past(std::max(next.held, window.rows)), can_restart && &next == &restarted, uses_extras};
    seeds = {next.theory};
  }
}

Theory simplest(Judge& judge, Theory theory, const Window& proven) {
  const Subject& subject = judge.subject();
  const auto prefer = [&](const Theory& other) {
    if (other.key() == theory.key()) return;
    if (const Settled settled = settle(judge, other, proven); settled.holds) theory = settled.theory;
  };
  Theory unprobed = theory;
  unprobed.probe = Place::none;
  prefer(unprobed);
  for (int i = 0; i < Bug::count; ++i) prefer(theory.with(static_cast<Bug::Id>(i), 0));
  for (int i = 0; i < Bug::count; ++i) {
    if (theory.bug[i] != 0)
      theory = excused(judge, theory.with(static_cast<Bug::Id>(i), 0), proven).value_or(theory);
  }
  for (int i = 0; i < Choice::count; ++i) {
    const bool needs_labels =
        !subject.uses_ids && subject.replicable && (i == Choice::task || i == Choice::association);
    if (!needs_labels) prefer(theory.with(static_cast<Choice::Id>(i), subject.given.choice[i]));
  }
  for (int which = 0; which < 2; ++which) {
    Theory other = theory;
    other.limit[which] = subject.given.limit[which];
    prefer(other);
    if (theory.limit[which] == subject.given.limit[which]) continue;
    const std::vector<double> all =
        limited_readings(which, theory, subject, 0, std::min(proven.rows, judge.row_count(theory)));
    const auto beyond = std::upper_bound(all.begin(), all.end(), theory.limit[which]);
    if (beyond != all.begin() && beyond != all.end())
      theory.limit[which] = roundest_limit(which, *std::prev(beyond), *beyond);
  }
  // Sigmas that shut the sensor out make no correct filter.
  if (Theory blind = theory.with(Bug::sightings_skipped, SkippedForm::all);
      subject.replicable && theory.is_correct() && !subject.sightings.empty() &&
      judge.rows_held(blind, proven) >= std::min(proven.rows, judge.row_count(theory)))
    return blind;
  return theory;
}

}  // namespace slamscope::checking
