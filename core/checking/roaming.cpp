#include "core/checking/roaming.h"

#include <algorithm>

#include "core/checking/bugs.h"
#include "core/checking/limits.h"
#include "core/checking/moves.h"

namespace slamscope::checking {
namespace {

// The standard's distributions differ between libraries, and its engines do not.
double uniform(std::mt19937& dice) { return static_cast<double>(dice()) / 0x1p32; }

bool by_chance(double chance, std::mt19937& dice) { return uniform(dice) < chance; }

/// How often an excursion does each thing. They only spread the search, so none is critical.
struct Chance {
  static constexpr double misread_sigmas = 0.3;
  static constexpr double scattered_sigmas = 0.4;
  static constexpr double other_start_sigma = 0.3;
  static constexpr double leads_timing = 0.5;
  static constexpr double leads_bug = 0.4;
  static constexpr double drawn_limit = 0.25;
  static constexpr double leads_limit = 0.25;
  static constexpr double fixed_limit = 0.5;
  static constexpr double knobs = 0.3;
};

/// What few people write, but has numbers or reach enough to pass for much else.
bool is_rare(const Theory& theory, const Theory& given) {
  const auto has = [&](Choice::Id id, bool is_odd) {
    return is_odd && theory.choice[id] != given.choice[id];
  };
  const int noise = theory.choice[Choice::noise];
  return has(Choice::noise, noise != Noise::controls && noise != Noise::pose) ||
         has(Choice::birth, theory.choice[Choice::birth] > Birth::vague_updated) ||
         has(Choice::update, theory.choice[Choice::update] == Update::scalar) ||
         has(Choice::integration, theory.choice[Choice::integration] > Integration::arc) ||
         theory.limit[1] != given.limit[1];
}

Theory with_drawn_choices(Theory theory, const Subject& subject, std::mt19937& dice) {
  constexpr std::array<std::pair<Choice::Id, double>, 10> chances{{{Choice::first_predict, 0.5},
                                                                   {Choice::skips_first_update, 0.4},
                                                                   {Choice::control, 0.2},
                                                                   {Choice::rows_before_update, 0.3},
                                                                   {Choice::integration, 0.7},
                                                                   {Choice::split, 1},
                                                                   {Choice::update, 1},
                                                                   {Choice::noise, 1},
                                                                   {Choice::reading, 0.6},
                                                                   {Choice::birth, 1}}};
  for (const auto& [id, chance] : chances) {
    std::vector<int> values = values_of(id, theory, subject);
    std::erase_if(values, [&, which = id](int value) {
      return is_rare(subject.given.with(which, value), subject.given);
    });
    if (!values.empty() && by_chance(chance, dice)) theory = theory.with(id, values[dice() % values.size()]);
  }
  return theory;
}

Theory with_drawn_sigmas(Theory theory, const Subject& subject, std::mt19937& dice) {
  if (const double kind = uniform(dice); kind < Chance::misread_sigmas) {
    theory.number = misread_sigmas(theory, subject)[dice() % 4].number;
  } else if (kind < Chance::misread_sigmas + Chance::scattered_sigmas) {
    for (int id = Number::control; id < Number::vague; ++id)
      theory.number[id] *= std::pow(4, 2 * uniform(dice) - 1);
    theory.number[Number::pose_noise + 1] = theory.number[Number::pose_noise];
  }
  if (by_chance(Chance::other_start_sigma, dice))
    std::fill_n(theory.number.begin() + Number::start_sigma, 3, std::pow(10, -2 * uniform(dice)));
  return theory;
}

}  // namespace

Excursion draw_excursion(Judge& judge, const Lead& lead, int task, std::mt19937& dice) {
  const Subject& subject = judge.subject();
  Theory base = plain_start(judge, lead.closest, task);
  if (by_chance(Chance::leads_timing, dice)) {
    for (const Choice::Id id :
         {Choice::pairing, Choice::control, Choice::rows_before_update, Choice::skips_first_update})
      base.choice[id] = lead.closest.choice[id];
    base = started_at_first_row(base, subject);
  }
  base = with_drawn_sigmas(base, subject, dice);
  // One of the lead's bugs may be right, and the other have led astray.
  BugForms shunned{};
  for (int i = 0; i < Bug::count && task == lead.closest.choice[Choice::task]; ++i)
    (by_chance(Chance::leads_bug, dice) ? base.bug : shunned)[i] = lead.closest.bug[i];

  Excursion trip;
  const std::size_t opening = judge.opening_rows(base);
  const std::size_t least = lead.proven.rows > 0 ? rows_past(lead.proven.rows) : (opening + 1) / 2;
  trip.window = {std::min(least * (1 + dice() % 3), 6 * opening), true};
  if (const double kind = uniform(dice); kind < Chance::drawn_limit) {
    const std::vector<double> ranges =
        limited_readings(0, base, subject, 0, std::min(trip.window.rows, judge.row_count(base)));
    if (!ranges.empty()) {
      const double range = ranges[ranges.size() - 1 - dice() % ((ranges.size() + 1) / 2)];
      base.limit[0] = roundest_limit(0, 0.8 * range, range);
    }
  } else if (kind < Chance::drawn_limit + Chance::leads_limit) {
    base.limit[0] = lead.closest.limit[0];
  }
  for (int i = 0; i < 4; ++i) trip.seeds.push_back(with_drawn_choices(base, subject, dice));
  const bool turns_knobs = by_chance(Chance::knobs, dice);
  const bool keeps_limit = by_chance(Chance::fixed_limit, dice);
  trip.effort = {
      1, true, turns_knobs,
      [&given = subject.given, limit = base.limit[0], task, shunned, keeps_limit](const Theory& theory) {
        for (int i = 0; i < Bug::count; ++i) {
          if (shunned[i] != 0 && theory.bug[i] == shunned[i]) return true;
        }
        return theory.choice[Choice::task] != task || is_rare(theory, given) || theory.bug_count() > 2 ||
               (keeps_limit && theory.limit[0] != limit);
      }};
  return trip;
}

}  // namespace slamscope::checking
