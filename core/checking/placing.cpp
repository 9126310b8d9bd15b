#include "core/checking/placing.h"

#include <algorithm>

#include "core/checking/knobs.h"
#include "core/checking/moves.h"
#include "core/checking/number_fit.h"

namespace slamscope::checking {
namespace {

/// A dozen knobs at once can bend a fit anywhere, while a slip of the pen mostly turns one.
Theory with_best_knob(Judge& judge, const Theory& theory, const Window& window) {
  Trial best = judge.judge(theory, window);
  for (int knob = 0; knob < std::ssize(info_of(theory.probe).knobs); ++knob) {
    const Theory single = theory.without_probe().with_knob(theory.probe, knob);
    Trial trial = fit_numbers(judge, judge.judge(single, window), window, 4);
    if (trial.score < best.score) best = std::move(trial);
  }
  best.theory.pinned.reset();
  return best.theory;
}

/// The search's best, which may blame a listed bug that only looks alike, and plainer ones.
std::vector<Theory> probe_seeds(Judge& judge, const Lead& lead, Place place, const Window& window) {
  const Subject& subject = judge.subject();
  Theory sound = lead.closest.without_bugs();
  const Theory euler = sound.with(Choice::integration, subject.given.choice[Choice::integration]);
  std::vector<Theory> seeds = {
      lead.closest, sound, with_given_sigmas(euler, subject),
      lead.proven.rows > 0 ? euler : plain_start(judge, sound, sound.choice[Choice::task])};
  for (Theory& seed : seeds) seed.probe = place;
  if (lead.proven.rows == 0)
    seeds.insert(seeds.end(),
                 {with_best_knob(judge, seeds[1], window), with_best_knob(judge, seeds[3], window)});
  return seeds;
}

/// The stage whose probe lasts half as long again as any other, and as `rows`.
Place longest_lasting(std::vector<Lead> leads, std::size_t rows) {
  std::stable_sort(leads.begin(), leads.end(),
                   [](const Lead& a, const Lead& b) { return a.proven.rows > b.proven.rows; });
  if (leads.size() > 1) rows = std::max(rows, leads[1].proven.rows);
  return !leads.empty() && leads[0].proven.rows / 3 > rows / 2 ? bent_place(leads[0].theory) : Place::none;
}

}  // namespace

std::optional<Theory> given_with_one_knob(Judge& judge) {
  const Theory& given = judge.subject().given;
  const Window opening{judge.opening_rows(given), true};
  for (const Place place : places_in(given)) {
    for (std::size_t knob = 0; knob < info_of(place).knobs.size(); ++knob) {
      Theory theory = given;
      theory.probe = place;
      theory.pinned.set().reset(Number::knob + knob);
      const Trial trial = fit_numbers(judge, judge.judge(theory, opening), opening, 6);
      if (!trial.holds || bent_place(trial.theory) == Place::none) continue;
      Settled settled = settle(judge, trial.theory, {all_rows});
      for (int id = 0; id < Number::knob; ++id) settled.theory.pinned.reset(id);
      if (settled.holds) return settled.theory;
    }
  }
  return std::nullopt;
}

Placing place_fault(Judge& judge, const Lead& lead, bool uses_extras, double work) {
  std::vector<Place> places = places_in(lead.closest);
  places.insert(places.begin(), Place::none);
  const Window common{
      std::max(lead.proven.rows > 0 ? std::max(lead.stuck.rows, rows_past(lead.proven.rows)) : 0,
               2 * judge.opening_rows(lead.closest)),
      true, uses_extras};
  const auto count = static_cast<double>(places.size());

  std::vector<Trial> trials;
  for (const Place place : places) {
    judge.allow(work / count);
    const bool is_probed = place != Place::none;
    trials.push_back(climb(judge, probe_seeds(judge, lead, place, common), common,
                           {is_probed ? 1 : 0, is_probed || uses_extras}));
  }
  keep_best(trials, trials.size());

  std::vector<Lead> followed;
  std::vector<Lead> exact;
  for (const Trial& trial : trials) {
    if (!trial.holds) continue;
    judge.allow(work / static_cast<double>(1 + followed.size() * followed.size()));
    const Lead& further = followed.emplace_back(pursue(judge, {trial.theory}, {1, true}, common));
    if (further.explains_all && trial.theory.probe == Place::none) return {Place::none, further};
    if (further.explains_all) exact.push_back(further);
  }
  // Of several that fit, one that needs no listed bug beside it.
  const auto bugs = [](const Lead& a, const Lead& b) { return a.theory.bug_count() < b.theory.bug_count(); };
  std::stable_sort(exact.begin(), exact.end(), bugs);
  if (exact.size() == 1 || (exact.size() > 1 && bugs(exact[0], exact[1])))
    return {exact[0].theory.probe, exact[0]};
  // Where every stage will do, none is at fault, and a refit was all that it took.
  for (Lead& fitted : exact) {
    fitted.theory.probe = Place::none;
    const Settled settled = settle(judge, fitted.theory, fitted.proven);
    fitted.theory = settled.theory;
    if (settled.holds) return {Place::none, fitted};
  }
  if (!exact.empty()) return {};

  const bool holds_alone =
      trials[0].holds && trials[1].sizes.maxCoeff() > 900 && trials[1].score - trials[0].score > 50;
  if (holds_alone) return {bent_place(trials[0].theory), {}};
  return {longest_lasting(followed, std::max(lead.proven.rows, common.rows)), {}};
}

}  // namespace slamscope::checking
