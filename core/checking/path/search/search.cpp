#include "core/checking/path/search/search.h"

#include <algorithm>

#include "core/checking/mistakes.h"
#include "core/checking/path/numbers/coordinates.h"
#include "core/checking/path/numbers/number_fit.h"
#include "core/checking/path/replay/perturbations.h"
#include "core/checking/path/search/limits.h"
#include "core/checking/path/search/moves.h"
#include "core/checking/path/search/screening.h"
#include "core/math/pose.h"

namespace slamscope::checking {
namespace {

/// No row misses by more than twenty times its rounding.
bool is_near(const Trial& trial) { return trial.sizes.maxCoeff() < 400; }

/// A broken filter can be chaotic, so that no two programs follow it for long. This tells whether a nudge far
/// below any rounding shows within these rows.
bool is_chaotic(ReplayScorer& scorer, const FilterHypothesis& hypothesis, std::size_t rows) {
  const Window window{std::min(rows, scorer.row_count(hypothesis))};
  FilterHypothesis nudged = hypothesis;
  for (const int id : {Number::start + 0, Number::start + 2, Number::range + 0, Number::bearing + 0})
    nudged.number[id] += 1e-9 * (Number::is_sigma(id) ? nudged.number[id] : 1);
  const Eigen::MatrixXd residuals = scorer.score(hypothesis, window).residuals;
  return !(scorer.score(nudged, window).residuals - residuals).isZero(0.05);
}

/// Absurd sigmas can do what a bug does. A huge Q is much like a P that is never updated, and so is no Q at
/// all where the landmarks stay vague.
Trial with_plain_sigmas(ReplayScorer& scorer, Trial trial, const Window& window) {
  const PathProblem& problem = scorer.problem();
  if (!trial.holds || !problem.replicable || trial.hypothesis.bug[Bug::covariance_never_updated] != 0)
    return trial;
  double most_odd = -std::numeric_limits<double>::infinity();
  for (const int id : problem.used_numbers(trial.hypothesis)) {
    if (Number::is_motion(id))
      most_odd = std::max(most_odd, negative_log_prior(trial.hypothesis.number[id], id, problem));
  }
  const bool is_tiny = trial.hypothesis.maps() && std::isfinite(most_odd) && most_odd < -1.3;
  if (most_odd <= 1.3 && !is_tiny) return trial;
  const FilterHypothesis frozen = with_given_sigmas(trial.hypothesis, problem)
                                      .with(Choice::noise, problem.given.choice[Choice::noise])
                                      .with(Bug::covariance_never_updated, FrozenForm::by_update);
  std::vector<FilterHypothesis> seeds = {frozen};
  if (is_tiny) {
    for (const double sigma : {100, 1000})
      seeds.emplace_back(frozen.with(Choice::birth, Birth::vague_updated)).number[Number::vague] = sigma;
  } else {
    seeds.push_back(frozen.with(Choice::update, Update::batch).with(Choice::skips_first_update, 0));
  }
  Trial other = best_first_search(scorer, seeds, window, {0, false});
  return other.holds && other.hypothesis.bug[Bug::covariance_never_updated] != 0 &&
                 other.misfit < trial.misfit + 3
             ? other
             : trial;
}

/// The same path by a choice in the place of a bug, or by either in the place of a perturbed stage, if there
/// is one.
std::optional<FilterHypothesis> excused(ReplayScorer& scorer, const FilterHypothesis& without_bug,
                                        const Window& proven, bool adds_bugs) {
  Window window = proven;
  window.rows =
      std::min(proven.rows,
               rows_past(std::max(scorer.opening_rows(without_bug), scorer.rows_held(without_bug, proven))));
  const bool is_slight = is_near(scorer.score(without_bug, window));
  const Effort effort{!adds_bugs && is_slight ? 5 : 0, adds_bugs};
  FilterHypothesis hypothesis = without_bug;
  // What does for the first rows that differ may not do for later ones.
  for (int attempt = 0; attempt < 4 && !scorer.is_spent(); ++attempt) {
    const Trial trial = best_first_search(scorer, {hypothesis}, window, effort);
    if (!trial.holds) break;
    const Settled settled = settle(scorer, trial.hypothesis, proven);
    if (settled.holds) return settled.hypothesis;
    hypothesis = settled.hypothesis;
    window.rows = std::min(proven.rows, rows_past(2 * std::max(window.rows, settled.held)));
  }
  return std::nullopt;
}

/// Nobody chooses noise in x and none in y. That is noise on the controls, with a G that does not turn.
std::optional<FilterHypothesis> as_unturned_noise(ReplayScorer& scorer, const FilterHypothesis& hypothesis,
                                                  const Window& proven) {
  const PathProblem& problem = scorer.problem();
  const Vector3 sigma(&hypothesis.number[Number::pose_noise]);
  const int noise = hypothesis.choice[Choice::noise];
  if (!problem.replicable || !problem.has_arcs || hypothesis.perturbed_stage != Stage::none ||
      noise < Noise::pose || noise > Noise::both || !(sigma.y() < 0.03 * sigma.x()))
    return std::nullopt;
  FilterHypothesis even = hypothesis;
  even.number[Number::pose_noise + 1] = sigma.x();
  if (scorer.holds_throughout(even, proven)) return std::nullopt;
  // The perturbation leaves noise on the pose as it is, so this gives the same path.
  const FilterHypothesis marked =
      hypothesis.with_slip(Stage::predict_covariance, CovariancePerturbation::unturned, 1);
  FilterHypothesis moved = marked.with(Choice::noise, Noise::controls);
  const double period = problem.has_rates ? problem.period : 1;
  moved.number[Number::control] = sigma.x() / period;
  moved.number[Number::control + 1] = sigma.z() / period;
  const Settled settled = settle(scorer, moved, proven);
  return settled.holds ? settled.hypothesis : marked;
}

}  // namespace

std::size_t rows_past(std::size_t miss) {
  return miss == all_rows ? all_rows : miss + std::max<std::size_t>(16, miss / 8);
}

std::vector<FilterHypothesis> first_hypotheses(ReplayScorer& scorer, const FilterHypothesis& base) {
  const PathProblem& problem = scorer.problem();
  const Window opening{scorer.opening_rows(base), problem.replicable};
  std::vector<FilterHypothesis> hypotheses;
  std::vector<Trial> timings;
  for (int degrees = 0; degrees < (problem.may_be_degrees ? 2 : 1); ++degrees) {
    const FilterHypothesis read = base.with(Choice::degrees, degrees);
    hypotheses.insert(hypotheses.end(), {read, started_at_first_row(read, problem)});
    for (const double sigma : {0.01, 0.1})
      std::fill_n(
          hypotheses.emplace_back(started_at_first_row(read, problem)).number.begin() + Number::start_sigma,
          3, sigma);
    for (int pairing = 0; pairing < std::ssize(problem.pairings); ++pairing) {
      for (int control = 0; control < (problem.replicable ? WhichControl::count : 1); ++control) {
        const FilterHypothesis timed = read.with(Choice::pairing, pairing).with(Choice::control, control);
        for (const int before : {0, 1})
          timings.push_back(scorer.score(timed.with(Choice::rows_before_update, before), opening));
      }
    }
  }
  keep_best(timings, 6);
  for (const Trial& timing : timings) hypotheses.push_back(timing.hypothesis);
  return hypotheses;
}

std::vector<FilterHypothesis> paired_hypotheses(ReplayScorer& scorer, const FilterHypothesis& base) {
  std::vector<FilterHypothesis> hypotheses =
      best_pairs(scorer, base, {scorer.opening_rows(base) * 2 / 3, true});
  hypotheses.push_back(base);
  return hypotheses;
}

FilterHypothesis plain_start(ReplayScorer& scorer, const FilterHypothesis& like, int task) {
  const PathProblem& problem = scorer.problem();
  FilterHypothesis plain = plain_hypothesis(like, problem).with(Choice::task, task);
  if (!plain.maps()) return plain;
  // SLAM needs no first uncertainty, and its first row is the start or a step from it.
  if (!problem.given.maps()) std::fill_n(plain.number.begin() + Number::start_sigma, 3, 0);
  if (scorer.score(plain, {1}).holds) return plain;
  return fit_numbers(scorer, scorer.score(started_at_first_row(plain, problem), {1}), {1}, 4).hypothesis;
}

BestCandidate pursue(ReplayScorer& scorer, std::vector<FilterHypothesis> seeds, const Effort& effort,
                     Window window) {
  const bool can_restart = scorer.problem().replicable;
  const bool uses_extras = window.uses_extras;
  if (window.rows == 0) window = {scorer.opening_rows(seeds.front()), can_restart};
  BestCandidate leader{seeds.front(), {}, false, seeds.front(), window};
  std::size_t rewarded_rows = window.rows;
  for (bool was_widened = false;;) {
    const Trial trial = with_plain_sigmas(scorer, best_first_search(scorer, seeds, window, effort), window);
    was_widened = was_widened && !trial.holds;
    leader.closest = trial.hypothesis;
    leader.stuck = window;
    seeds = {trial.hypothesis};
    const std::size_t total = scorer.row_count(trial.hypothesis);
    if (!trial.holds) {
      // The opening rows may have said too little, and rounding can build up in a map that is restarted.
      const bool has_drifted = window.restarts && trial.hypothesis.maps() && is_near(trial);
      if (scorer.is_spent() ||
          (!has_drifted &&
           (was_widened || window.rows > 4 * scorer.opening_rows(trial.hypothesis) || window.rows >= total)))
        return leader;
      has_drifted ? void(window.restarts = false) : void(window.rows *= 3);
      was_widened = true;
      continue;
    }
    if (window.rows > 2 * rewarded_rows) {
      rewarded_rows = window.rows;
      scorer.allow_more();
    }
    const Settled free = settle(scorer, trial.hypothesis, {all_rows, false, uses_extras});
    if (free.holds) return {free.hypothesis, {all_rows, false, uses_extras}, true, free.hypothesis, window};
    const FilterHypothesis& start = free.held >= window.rows ? free.hypothesis : trial.hypothesis;
    const Settled restarted = can_restart ? settle(scorer, start, {all_rows, true, uses_extras}) : free;
    const bool is_chaos =
        !trial.hypothesis.is_correct() && is_chaotic(scorer, restarted.hypothesis, rows_past(free.held));
    const bool free_says_more = !is_chaos && rows_past(free.held) < restarted.held;
    const Settled& longer = restarted.held > free.held ? restarted : free;
    if (longer.held >= leader.proven.rows) {
      leader.hypothesis = longer.hypothesis;
      leader.proven = {longer.holds ? all_rows : longer.held, &longer == &restarted && can_restart,
                       uses_extras};
      leader.explains_all = !trial.hypothesis.is_correct() &&
                            (longer.holds || (is_chaos && !can_restart && free.held >= window.rows));
    }
    if ((leader.explains_all && is_chaos) || window.rows > 2 * total + 100 || scorer.is_spent())
      return leader;
    const Settled& next = free_says_more || restarted.holds ? free : restarted;
    window = {rows_past(std::max(next.held, window.rows)), can_restart && &next == &restarted, uses_extras};
    seeds = {next.hypothesis};
  }
}

bool is_better_candidate(ReplayScorer& scorer, const BestCandidate& leader, const BestCandidate& other) {
  if (leader.explains_all != other.explains_all) return leader.explains_all;
  if (leader.proven.rows != other.proven.rows && std::min(leader.proven.rows, other.proven.rows) > 0)
    return leader.proven.rows > other.proven.rows;
  const Window common{std::max(leader.stuck.rows, other.stuck.rows), true};
  return scorer.score(leader.closest, common).score < scorer.score(other.closest, common).score;
}

FilterHypothesis simplest(ReplayScorer& scorer, FilterHypothesis hypothesis, const Window& proven) {
  const PathProblem& problem = scorer.problem();
  const auto prefer = [&](const FilterHypothesis& other) {
    if (other.key() == hypothesis.key()) return;
    if (const Settled settled = settle(scorer, other, proven); settled.holds) hypothesis = settled.hypothesis;
  };
  const FilterHypothesis unperturbed = hypothesis.without_perturbation();
  prefer(unperturbed);
  // The perturbations of predict's mean can bend one sound way to integrate into another.
  for (int way = 0;
       way < Integration::count && hypothesis.perturbed_stage == Stage::predict_mean && problem.has_arcs;
       ++way)
    prefer(unperturbed.with(Choice::integration, way));
  hypothesis.perturbed_stage = bent_place(hypothesis);
  // A broken filter magnifies its rounding, which a perturbation then soaks up.
  if (hypothesis.perturbed_stage != Stage::none && hypothesis.bug_count() > 0 &&
      is_near(scorer.score(unperturbed, proven)))
    hypothesis = unperturbed;
  if (hypothesis.perturbed_stage != Stage::none)
    hypothesis = excused(scorer, unperturbed, proven, true).value_or(hypothesis);
  for (int i = 0; i < Bug::count; ++i) prefer(hypothesis.with(static_cast<Bug::Id>(i), 0));
  for (int i = 0; i < Bug::count; ++i) {
    if (hypothesis.bug[i] != 0)
      hypothesis =
          excused(scorer, hypothesis.with(static_cast<Bug::Id>(i), 0), proven, false).value_or(hypothesis);
  }
  for (int i = 0; i < Choice::count; ++i) {
    const bool needs_labels =
        !problem.uses_ids && problem.replicable && (i == Choice::task || i == Choice::association);
    if (!needs_labels) prefer(hypothesis.with(static_cast<Choice::Id>(i), problem.given.choice[i]));
  }
  // Another kind of noise can come close to the given kind with misread sigmas.
  if (const int noise = problem.given.choice[Choice::noise]; hypothesis.choice[Choice::noise] != noise) {
    for (const FilterHypothesis& other : misread_sigmas(hypothesis.with(Choice::noise, noise), problem))
      prefer(other);
  }
  // A huge sigma is how a fit leaves out half of a reading.
  if (problem.replicable && !hypothesis.maps() && hypothesis.choice[Choice::reading] == Reads::both) {
    const auto grown = [&](int id) { return hypothesis.number[id] / problem.given.number[id]; };
    const double ratio = grown(Number::bearing) / grown(Number::range);
    if (ratio > 300 || ratio < 1.0 / 300)
      prefer(hypothesis.with(Choice::reading, ratio > 1 ? Reads::range : Reads::bearing));
  }
  for (int which = 0; which < 2; ++which) {
    FilterHypothesis other = hypothesis;
    other.limit[which] = problem.given.limit[which];
    prefer(other);
    if (hypothesis.limit[which] == problem.given.limit[which]) continue;
    const std::vector<double> all =
        limited_readings(which, hypothesis, problem, 0, std::min(proven.rows, scorer.row_count(hypothesis)));
    const auto beyond = std::upper_bound(all.begin(), all.end(), hypothesis.limit[which]);
    if (beyond != all.begin() && beyond != all.end())
      hypothesis.limit[which] = roundest_limit(which, *std::prev(beyond), *beyond);
  }
  // Sigmas that shut the sensor out make no correct filter, and many a bug does the same.
  FilterHypothesis blind = hypothesis.without_bugs();
  blind.bug[Bug::sightings_skipped] = SkippedForm::all;
  const bool is_blind =
      problem.replicable && !problem.sightings.empty() && scorer.holds_throughout(blind, proven);
  return is_blind ? blind : as_unturned_noise(scorer, hypothesis, proven).value_or(hypothesis);
}

}  // namespace slamscope::checking
