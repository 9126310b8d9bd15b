#include "core/checking/search.h"

#include <algorithm>

#include "core/checking/bugs.h"
#include "core/checking/coordinates.h"
#include "core/checking/knobs.h"
#include "core/checking/limits.h"
#include "core/checking/moves.h"
#include "core/checking/number_fit.h"
#include "core/checking/screening.h"
#include "core/math/pose.h"

namespace slamscope::checking {
namespace {

/// No row misses by more than twenty times its rounding.
bool is_near(const Trial& trial) { return trial.sizes.maxCoeff() < 400; }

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

/// Absurd sigmas can do what a bug does. A huge Q is much like a P that is never updated, and so is no Q at
/// all where the landmarks stay vague.
Trial with_plain_sigmas(Judge& judge, Trial trial, const Window& window) {
  const Subject& subject = judge.subject();
  if (!trial.holds || !subject.replicable || trial.theory.bug[Bug::covariance_never_updated] != 0)
    return trial;
  double most_odd = -std::numeric_limits<double>::infinity();
  for (const int id : subject.used_numbers(trial.theory)) {
    if (Number::is_motion(id)) most_odd = std::max(most_odd, oddness(trial.theory.number[id], id, subject));
  }
  const bool is_tiny = trial.theory.maps() && std::isfinite(most_odd) && most_odd < -1.3;
  if (most_odd <= 1.3 && !is_tiny) return trial;
  const Theory frozen = with_given_sigmas(trial.theory, subject)
                            .with(Choice::noise, subject.given.choice[Choice::noise])
                            .with(Bug::covariance_never_updated, FrozenForm::by_update);
  std::vector<Theory> seeds = {frozen};
  if (is_tiny) {
    for (const double sigma : {100, 1000})
      seeds.emplace_back(frozen.with(Choice::birth, Birth::vague_updated)).number[Number::vague] = sigma;
  } else {
    seeds.push_back(frozen.with(Choice::update, Update::batch).with(Choice::skips_first_update, 0));
  }
  Trial other = climb(judge, seeds, window, {0, false});
  return other.holds && other.theory.bug[Bug::covariance_never_updated] != 0 &&
                 other.misfit < trial.misfit + 3
             ? other
             : trial;
}

/// The same path by a choice in the place of a bug, or by either in the place of a probe, if there is one.
std::optional<Theory> excused(Judge& judge, const Theory& without_bug, const Window& proven, bool adds_bugs) {
  Window window = proven;
  window.rows =
      std::min(proven.rows,
               rows_past(std::max(judge.opening_rows(without_bug), judge.rows_held(without_bug, proven))));
  const bool is_slight = is_near(judge.judge(without_bug, window));
  const Effort effort{!adds_bugs && is_slight ? 5 : 0, adds_bugs};
  Theory theory = without_bug;
  // What does for the first rows that differ may not do for later ones.
  for (int attempt = 0; attempt < 4 && !judge.is_spent(); ++attempt) {
    const Trial trial = climb(judge, {theory}, window, effort);
    if (!trial.holds) break;
    const Settled settled = settle(judge, trial.theory, proven);
    if (settled.holds) return settled.theory;
    theory = settled.theory;
    window.rows = std::min(proven.rows, rows_past(2 * std::max(window.rows, settled.held)));
  }
  return std::nullopt;
}

/// Nobody chooses noise in x and none in y. That is noise on the controls, with a G that does not turn.
std::optional<Theory> as_unturned_noise(Judge& judge, const Theory& theory, const Window& proven) {
  const Subject& subject = judge.subject();
  const Vector3 sigma(&theory.number[Number::pose_noise]);
  const int noise = theory.choice[Choice::noise];
  if (!subject.replicable || !subject.has_arcs || theory.probe != Place::none || noise < Noise::pose ||
      noise > Noise::both || !(sigma.y() < 0.03 * sigma.x()))
    return std::nullopt;
  Theory even = theory;
  even.number[Number::pose_noise + 1] = sigma.x();
  if (judge.holds_throughout(even, proven)) return std::nullopt;
  // The knob leaves noise on the pose as it is, so this gives the same path.
  const Theory marked = theory.with_slip(Place::predict_covariance, SpreadKnob::unturned, 1);
  Theory moved = marked.with(Choice::noise, Noise::controls);
  const double period = subject.has_rates ? subject.period : 1;
  moved.number[Number::control] = sigma.x() / period;
  moved.number[Number::control + 1] = sigma.z() / period;
  const Settled settled = settle(judge, moved, proven);
  return settled.holds ? settled.theory : marked;
}

}  // namespace

std::size_t rows_past(std::size_t miss) {
  return miss == all_rows ? all_rows : miss + std::max<std::size_t>(16, miss / 8);
}

std::vector<Theory> first_theories(Judge& judge, const Theory& base) {
  const Subject& subject = judge.subject();
  const Window opening{judge.opening_rows(base), subject.replicable};
  std::vector<Theory> theories;
  std::vector<Trial> timings;
  for (int degrees = 0; degrees < (subject.may_be_degrees ? 2 : 1); ++degrees) {
    const Theory read = base.with(Choice::degrees, degrees);
    theories.insert(theories.end(), {read, started_at_first_row(read, subject)});
    for (const double sigma : {0.01, 0.1})
      std::fill_n(
          theories.emplace_back(started_at_first_row(read, subject)).number.begin() + Number::start_sigma, 3,
          sigma);
    for (int pairing = 0; pairing < std::ssize(subject.pairings); ++pairing) {
      for (int control = 0; control < (subject.replicable ? WhichControl::count : 1); ++control) {
        const Theory timed = read.with(Choice::pairing, pairing).with(Choice::control, control);
        for (const int before : {0, 1})
          timings.push_back(judge.judge(timed.with(Choice::rows_before_update, before), opening));
      }
    }
  }
  keep_best(timings, 6);
  for (const Trial& timing : timings) theories.push_back(timing.theory);
  return theories;
}

std::vector<Theory> paired_theories(Judge& judge, const Theory& base) {
  std::vector<Theory> theories = best_pairs(judge, base, {judge.opening_rows(base) * 2 / 3, true});
  theories.push_back(base);
  return theories;
}

Theory plain_start(Judge& judge, const Theory& like, int task) {
  const Subject& subject = judge.subject();
  Theory plain = plain_theory(like, subject).with(Choice::task, task);
  if (!plain.maps()) return plain;
  // SLAM needs no first uncertainty, and its first row is the start or a step from it.
  if (!subject.given.maps()) std::fill_n(plain.number.begin() + Number::start_sigma, 3, 0);
  if (judge.judge(plain, {1}).holds) return plain;
  return fit_numbers(judge, judge.judge(started_at_first_row(plain, subject), {1}), {1}, 4).theory;
}

Lead pursue(Judge& judge, std::vector<Theory> seeds, const Effort& effort, Window window) {
  const bool can_restart = judge.subject().replicable;
  const bool uses_extras = window.uses_extras;
  if (window.rows == 0) window = {judge.opening_rows(seeds.front()), can_restart};
  Lead lead{seeds.front(), {}, false, seeds.front(), window};
  std::size_t rewarded_rows = window.rows;
  for (bool was_widened = false;;) {
    const Trial trial = with_plain_sigmas(judge, climb(judge, seeds, window, effort), window);
    was_widened = was_widened && !trial.holds;
    lead.closest = trial.theory;
    lead.stuck = window;
    seeds = {trial.theory};
    const std::size_t total = judge.row_count(trial.theory);
    if (!trial.holds) {
      // The opening rows may have said too little, and rounding can build up in a map that is restarted.
      const bool has_drifted = window.restarts && trial.theory.maps() && is_near(trial);
      if (judge.is_spent() ||
          (!has_drifted &&
           (was_widened || window.rows > 4 * judge.opening_rows(trial.theory) || window.rows >= total)))
        return lead;
      has_drifted ? void(window.restarts = false) : void(window.rows *= 3);
      was_widened = true;
      continue;
    }
    if (window.rows > 2 * rewarded_rows) {
      rewarded_rows = window.rows;
      judge.allow_more();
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

bool is_better_lead(Judge& judge, const Lead& lead, const Lead& other) {
  if (lead.explains_all != other.explains_all) return lead.explains_all;
  if (lead.proven.rows != other.proven.rows && std::min(lead.proven.rows, other.proven.rows) > 0)
    return lead.proven.rows > other.proven.rows;
  const Window common{std::max(lead.stuck.rows, other.stuck.rows), true};
  return judge.judge(lead.closest, common).score < judge.judge(other.closest, common).score;
}

Theory simplest(Judge& judge, Theory theory, const Window& proven) {
  const Subject& subject = judge.subject();
  const auto prefer = [&](const Theory& other) {
    if (other.key() == theory.key()) return;
    if (const Settled settled = settle(judge, other, proven); settled.holds) theory = settled.theory;
  };
  const Theory unprobed = theory.without_probe();
  prefer(unprobed);
  // The knobs of predict's mean can bend one sound way to integrate into another.
  for (int way = 0; way < Integration::count && theory.probe == Place::predict_mean && subject.has_arcs;
       ++way)
    prefer(unprobed.with(Choice::integration, way));
  theory.probe = bent_place(theory);
  // A broken filter magnifies its rounding, which a knob then soaks up.
  if (theory.probe != Place::none && theory.bug_count() > 0 && is_near(judge.judge(unprobed, proven)))
    theory = unprobed;
  if (theory.probe != Place::none) theory = excused(judge, unprobed, proven, true).value_or(theory);
  for (int i = 0; i < Bug::count; ++i) prefer(theory.with(static_cast<Bug::Id>(i), 0));
  for (int i = 0; i < Bug::count; ++i) {
    if (theory.bug[i] != 0)
      theory = excused(judge, theory.with(static_cast<Bug::Id>(i), 0), proven, false).value_or(theory);
  }
  for (int i = 0; i < Choice::count; ++i) {
    const bool needs_labels =
        !subject.uses_ids && subject.replicable && (i == Choice::task || i == Choice::association);
    if (!needs_labels) prefer(theory.with(static_cast<Choice::Id>(i), subject.given.choice[i]));
  }
  // Another kind of noise can come close to the given kind with misread sigmas.
  if (const int noise = subject.given.choice[Choice::noise]; theory.choice[Choice::noise] != noise) {
    for (const Theory& other : misread_sigmas(theory.with(Choice::noise, noise), subject)) prefer(other);
  }
  // A huge sigma is how a fit leaves out half of a reading.
  if (subject.replicable && !theory.maps() && theory.choice[Choice::reading] == Reads::both) {
    const auto grown = [&](int id) { return theory.number[id] / subject.given.number[id]; };
    const double ratio = grown(Number::bearing) / grown(Number::range);
    if (ratio > 300 || ratio < 1.0 / 300)
      prefer(theory.with(Choice::reading, ratio > 1 ? Reads::range : Reads::bearing));
  }
  prefer(theory.with_gate(subject.given.gate()));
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
  // Sigmas that shut the sensor out make no correct filter, and many a bug does the same.
  Theory blind = theory.without_bugs();
  blind.bug[Bug::sightings_skipped] = SkippedForm::all;
  const bool is_blind =
      subject.replicable && !subject.sightings.empty() && judge.holds_throughout(blind, proven);
  return is_blind ? blind : as_unturned_noise(judge, theory, proven).value_or(theory);
}

}  // namespace slamscope::checking
