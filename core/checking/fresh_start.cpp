#include "core/checking/fresh_start.h"

#include <algorithm>

#include "core/checking/moves.h"
#include "core/checking/number_fit.h"

namespace slamscope::checking {
namespace {

/// Of a lead that held for some rows, this keeps the choices that no number can make up for.
Theory fresh_base(Judge& judge, const Lead& lead, int task, bool is_long) {
  if (lead.proven.rows == 0) return plain_start(judge, lead.closest, task);
  const Subject& subject = judge.subject();
  Theory base = with_given_sigmas(lead.closest, subject);
  base.bug = {};
  base.limit = subject.given.limit;
  for (const Choice::Id id : {Choice::update, Choice::noise, Choice::birth})
    base.choice[id] = subject.given.choice[id];
  if (!is_long) base.choice[Choice::first_predict] = subject.given.choice[Choice::first_predict];
  return base;
}

std::vector<Theory> main_combinations(const Theory& base, const Subject& subject, bool is_long) {
  std::vector<Theory> theories = {base};
  const auto also_with = [&](Choice::Id id, int value) {
    for (std::size_t i = 0, count = theories.size(); i < count; ++i)
      theories.push_back(theories[i].with(id, value));
  };
  // A robot that starts parked shows its first predict at once, and how it integrates only late.
  if (!is_long) {
    const bool starts_at_once =
        subject.has_rates && !subject.readings.empty() && subject.readings.front().duration == 0;
    also_with(Choice::first_predict, starts_at_once ? FirstPredict::whole_period : FirstPredict::skipped);
  } else if (subject.has_arcs) {
    for (const int way : {Integration::euler, Integration::midpoint, Integration::arc}) {
      if (way != base.choice[Choice::integration]) theories.push_back(base.with(Choice::integration, way));
    }
  }
  also_with(Choice::update,
            base.choice[Choice::update] == Update::batch ? Update::sequential : Update::batch);
  also_with(Choice::noise, base.choice[Choice::noise] == Noise::pose ? Noise::controls : Noise::pose);
  if (base.maps()) also_with(Choice::birth, Birth::vague_updated);
  const double other_sigma = base.number[Number::start_sigma] < 0.05 ? 0.15 : 0.03;
  for (std::size_t i = 0, count = theories.size(); i < count; ++i) {
    Theory other = theories[i];
    std::fill_n(other.number.begin() + Number::start_sigma, 3, other_sigma);
    theories.push_back(other);
  }
  return theories;
}

/// The best few of this theory and those that have one more choice or bug.
std::vector<Trial> best_nearby(Judge& judge, const Theory& theory, const Window& window) {
  const Trial plain = judge.judge(theory, window);
  std::vector<Theory> changed = other_choices(plain, judge.subject(), false);
  std::erase_if(changed, [&](const Theory& other) { return other.maps() != theory.maps(); });
  for (Theory& other : more_bugs(theory, judge.subject())) changed.push_back(std::move(other));
  std::vector<Trial> trials;
  for (const Theory& other : changed) {
    if (Trial trial = judge.judge(other, window); std::abs(trial.misfit - plain.misfit) > 1e-3)
      trials.push_back(fit_numbers(judge, std::move(trial), window, 1));
  }
  keep_best(trials, 12);
  trials.push_back(plain);
  for (Trial& trial : trials) trial = fit_numbers(judge, std::move(trial), window, 6);
  keep_best(trials, 4);
  return trials;
}

}  // namespace

std::vector<Theory> fresh_theories(Judge& judge, const Lead& lead, int task) {
  const std::size_t opening = judge.opening_rows(lead.closest);
  const bool is_long = lead.proven.rows >= 8 * opening;  // too dear for trying every further change
  const Theory base = fresh_base(judge, lead, task, is_long);
  const bool has_held = lead.proven.rows > 0;
  const Window window{has_held ? lead.stuck.rows : opening, true};
  const Window brief{has_held ? rows_past(lead.proven.rows) : (opening + 1) / 2, true};
  std::vector<Trial> trials;
  const auto add = [&](const Theory& theory) {
    trials.push_back(fit_numbers(judge, judge.judge(theory, window), window, is_long ? 6 : 4));
  };
  for (const Theory& combination : main_combinations(base, judge.subject(), is_long)) {
    if (judge.is_spent()) break;
    if (is_long) {
      add(combination);
      continue;
    }
    for (const Trial& trial : best_nearby(judge, combination, brief)) add(trial.theory);
  }
  keep_best(trials, is_long ? 4 : 12);
  std::vector<Theory> theories;
  theories.reserve(trials.size());
  for (const Trial& trial : trials) theories.push_back(trial.theory);
  return theories;
}

std::vector<Theory> stated_theories(Judge& judge, const Lead& lead, const Window& window) {
  const Subject& subject = judge.subject();
  const Theory closest = lead.closest.with(Choice::noise, subject.given.choice[Choice::noise]);
  std::vector<Theory> bases = {closest, closest.without_bugs()};
  for (const int split : values_of(Choice::split, closest, subject))
    bases.push_back(closest.with(Choice::split, split));
  if (lead.proven.rows == 0) {
    const Theory plain = plain_start(judge, closest, subject.given.choice[Choice::task]);
    bases.insert(bases.end(),
                 {plain, started_at_first_row(plain, subject).with(Choice::skips_first_update, 1)});
  }
  std::vector<Trial> best;  // for each way to read the sigmas
  for (const Theory& base : bases) {
    std::vector<Theory> readings = misread_sigmas(base, subject);
    readings.push_back(with_given_sigmas(base, subject));
    for (std::size_t i = 0; i < readings.size(); ++i) {
      for (int id = Number::control; id < Number::vague; ++id) readings[i].pinned[id] = true;
      Trial trial = fit_numbers(judge, judge.judge(readings[i], window), window, 2);
      if (i == best.size()) {
        best.push_back(std::move(trial));
      } else if (trial.misfit < best[i].misfit) {
        best[i] = std::move(trial);
      }
    }
  }
  keep_best(best, 2);
  return {best[0].theory, best[1].theory};
}

std::optional<Theory> with_start_found(Judge& judge, const Theory& theory) {
  const Subject& subject = judge.subject();
  const Window opening{judge.opening_rows(theory)};
  Theory stated = theory;
  std::copy_n(subject.given.number.begin(), Number::control, stated.number.begin());
  std::vector<Theory> starts = {stated, started_at_first_row(stated, subject)};
  if (theory.maps() && !theory.has_vague_landmarks())
    starts.emplace_back(stated.with(Choice::birth, Birth::vague_updated)).number[Number::vague] = 100;
  std::vector<Trial> trials;
  for (const Theory& start : starts) {
    for (const int first : values_of(Choice::first_predict, theory, subject)) {
      for (const int skips : {0, 1}) {
        const Theory seed = start.with(Choice::first_predict, first).with(Choice::skips_first_update, skips);
        trials.push_back(fit_numbers(judge, judge.judge(seed, opening), opening, 20));
      }
    }
  }
  keep_best(trials, 10);
  for (const Trial& trial : trials) {
    if (const Settled settled = settle(judge, trial.theory, {all_rows}); settled.holds) return settled.theory;
  }
  return std::nullopt;
}

}  // namespace slamscope::checking
