#include "core/checking/misreadings.h"

#include <algorithm>

#include "core/checking/bugs.h"
#include "core/checking/round_numbers.h"
#include "core/checking/settings.h"

namespace slamscope::checking {
namespace {

bool is_noise_number(int id) { return Number::is_motion(id) || Number::is_sensor(id); }

/// Whether the user has said what the sigmas are, instead of leaving them to the log.
bool states_sigmas(const Subject& subject, const std::vector<int>& used) {
  Parameters suggested;
  suggested.apply(subject.log().suggestions);
  return subject.experiment.traits.simulated || std::any_of(used.begin(), used.end(), [&](int id) {
           const std::string_view name = setting_of(id, subject).parameter;
           return !name.empty() && suggested.number(name) != subject.experiment.parameters.number(name);
         });
}

}  // namespace

std::vector<Misreading> misreadings(const Theory& theory, const Subject& subject) {
  std::vector<int> used = subject.used_numbers(theory);
  std::erase_if(used, [](int id) { return !is_noise_number(id); });
  const bool is_stated = states_sigmas(subject, used);
  const bool has_given_noise = theory.choice[Choice::noise] == subject.given.choice[Choice::noise];
  std::vector<Misreading> readings = {{theory.bug, subject.given.number}};
  if (theory.bug[Bug::sightings_skipped] == SkippedForm::all) return readings;  // its sigmas do nothing
  for (int depth = 0, first = 0; depth < (subject.replicable ? 2 : 1); ++depth) {
    const int end = static_cast<int>(readings.size());
    for (int from = first; from < end; ++from) {
      for (int id = 0; id < Bug::count; ++id) {
        const auto bug = static_cast<Bug::Id>(id);
        for (int form = 1; form <= form_count(bug); ++form) {
          if (!misreads_sigmas(bug, form) || readings[from].bug[bug] != theory.bug[bug] ||
              (bug == Bug::no_process_noise ? depth > 0
                                            : !has_given_noise || readings[from].end != Number::vague) ||
              (bug == Bug::noise_without_dt && subject.has_uneven_period && theory.bug[bug] == 0))
            continue;
          Misreading reading = readings[from];
          reading.bug[bug] = static_cast<std::uint8_t>(form);
          reading.numbers = misread(reading.numbers, bug, form, subject);
          if (bug == Bug::no_process_noise) reading.end = Number::range;
          const auto is_as_before = [&](int i) { return reading.numbers[i] == readings[from].numbers[i]; };
          const auto is_round = [&](int i) { return digits_of_sigma(reading.numbers[i], false) <= 1; };
          reading.may_be_chosen =
              !is_stated && bug != Bug::no_process_noise && std::all_of(used.begin(), used.end(), is_round);
          // Q and R as multiples of I are a first guess, and so are round sigmas that it takes two slips to
          // get.
          const auto is_as_first = [&](int i) {
            return std::abs(reading.numbers[i] / reading.numbers[used[0]] - 1) < 0.01;
          };
          const bool is_chosen = (depth > 0 && reading.may_be_chosen) ||
                                 (!is_stated && std::all_of(used.begin(), used.end(), is_as_first));
          if (!is_chosen && !std::all_of(used.begin(), used.end(), is_as_before)) readings.push_back(reading);
        }
      }
    }
    first = end;
  }
  return readings;
}

std::optional<double> factor_onto(const Misreading& reading, const Theory& theory,
                                  const std::vector<int>& used, const Subject& subject, double tolerance) {
  const auto anchor = std::find_if(used.begin(), used.end(), Number::is_sensor);
  const double factor = anchor == used.end() ? 1 : reading.numbers[*anchor] / theory.number[*anchor];
  int ratios = 0;
  for (const int id : used) {
    if (!is_noise_number(id) || id >= reading.end) continue;
    const double fitted = factor * theory.number[id];
    const double usual = subject.given.number[id == Number::slip ? Number::control : id];
    const bool is_near = reading.numbers[id] == 0
                             ? fitted <= 0.05 * usual
                             : std::abs(std::log(fitted / reading.numbers[id])) < tolerance;
    if (!is_near) return std::nullopt;
    ++ratios;
  }
  return ratios >= 2 || reading.bug == theory.bug ? std::optional(factor) : std::nullopt;
}

std::optional<Misreading> nearest_misreading(const Theory& theory, const Subject& subject, double tolerance) {
  const std::vector<int> used = subject.used_numbers(theory);
  if (std::count_if(used.begin(), used.end(), is_noise_number) < 3) return std::nullopt;
  for (const Misreading& reading : misreadings(theory, subject)) {
    if (reading.end == Number::vague && factor_onto(reading, theory, used, subject, tolerance))
      return reading.bug == theory.bug || reading.may_be_chosen ? std::nullopt : std::optional(reading);
  }
  return std::nullopt;
}

}  // namespace slamscope::checking
