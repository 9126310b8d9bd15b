#include "core/checking/path/numbers/misreadings.h"

#include <algorithm>

#include "core/checking/mistakes.h"
#include "core/checking/path/numbers/round_numbers.h"
#include "core/checking/path/settings.h"
#include "core/math/angle.h"

namespace slamscope::checking {
namespace {

bool is_noise_number(int id) { return Number::is_motion(id) || Number::is_sensor(id); }

/// Whether the user has said what the sigmas are, instead of leaving them to the log.
bool states_sigmas(const PathProblem& problem, const std::vector<int>& used) {
  Parameters suggested;
  suggested.apply(problem.log().suggestions);
  return problem.experiment.traits.simulated || std::any_of(used.begin(), used.end(), [&](int id) {
           const std::string_view name = setting_of(id, problem).parameter;
           return !name.empty() && suggested.number(name) != problem.experiment.parameters.number(name);
         });
}

/// Calls `change(sigma, is_angle)` for the sigmas of the motion.
template <typename Change>
void change_motion_sigmas(Numbers& numbers, const PathProblem& problem, const Change& change) {
  for (int i = 0; i < 3; ++i) {
    change(numbers[Number::control + i], problem.control_is_angle[i]);
    change(numbers[Number::pose_noise + i], i == 2);
  }
  change(numbers[Number::slip], false);
}

}  // namespace

Numbers misread(const Numbers& meant, Bug::Id bug, int form, const PathProblem& problem) {
  Numbers read = meant;
  if (bug == Bug::sigma_as_variance) {
    for (int i = Number::start_sigma; i < Number::vague; ++i) {
      const bool is_alpha = i >= Number::alpha && i < Number::range;
      if (Number::is_motion(i) ? form != 2 && !is_alpha : Number::is_sensor(i) ? form != 3 : form == 4)
        read[i] = std::sqrt(meant[i]);
    }
  } else if (bug == Bug::noise_without_dt && problem.has_rates) {
    for (int i = Number::control; i < (form == 1 ? Number::pose_noise : Number::slip); ++i)
      read[i] /= problem.period;
  } else if (bug == Bug::no_process_noise) {
    std::fill(read.begin() + Number::control, read.begin() + Number::range, 0);
  } else if (bug == Bug::q_and_r_swapped) {
    change_motion_sigmas(read, problem, [&](double& sigma, bool is_angle) {
      if (sigma > 0) sigma = meant[is_angle ? Number::bearing : Number::range];
    });
    const bool on_pose = problem.given.choice[Choice::noise] == Noise::pose;
    const int first = on_pose ? Number::pose_noise : Number::control;
    const int turn = on_pose || problem.control_is_angle[2] ? 2 : 1;
    read[Number::range] = meant[first + (!on_pose && problem.control_is_angle[0] ? 1 : 0)];
    read[Number::bearing] = meant[first + (form == 1 ? turn : 1)];
  } else if (bug == Bug::degrees_for_radians) {
    if (form != DegreesForm::turn_sigma) read[Number::bearing] = degrees(meant[Number::bearing]);
    change_motion_sigmas(read, problem, [&](double& sigma, bool is_angle) {
      if (is_angle && form != DegreesForm::bearing_sigma) sigma = degrees(sigma);
    });
  }
  return read;
}

std::vector<Misreading> misreadings(const FilterHypothesis& hypothesis, const PathProblem& problem) {
  std::vector<int> used = problem.used_numbers(hypothesis);
  std::erase_if(used, [](int id) { return !is_noise_number(id); });
  const bool is_stated = states_sigmas(problem, used);
  const bool has_given_noise = hypothesis.choice[Choice::noise] == problem.given.choice[Choice::noise];
  std::vector<Misreading> readings = {{hypothesis.bug, problem.given.number}};
  if (hypothesis.bug[Bug::sightings_skipped] == SkippedForm::all) return readings;  // its sigmas do nothing
  for (int depth = 0, first = 0; depth < (problem.replicable ? 2 : 1); ++depth) {
    const int end = static_cast<int>(readings.size());
    for (int from = first; from < end; ++from) {
      for (int id = 0; id < Bug::count; ++id) {
        const auto bug = static_cast<Bug::Id>(id);
        for (int form = 1; form <= form_count(bug); ++form) {
          if (!misreads_sigmas(bug, form) || readings[from].bug[bug] != hypothesis.bug[bug] ||
              (bug == Bug::no_process_noise ? depth > 0
                                            : !has_given_noise || readings[from].end != Number::vague) ||
              (bug == Bug::noise_without_dt && problem.has_uneven_period && hypothesis.bug[bug] == 0))
            continue;
          Misreading reading = readings[from];
          reading.bug[bug] = static_cast<std::uint8_t>(form);
          reading.numbers = misread(reading.numbers, bug, form, problem);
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

std::optional<double> factor_onto(const Misreading& reading, const FilterHypothesis& hypothesis,
                                  const std::vector<int>& used, const PathProblem& problem,
                                  double tolerance) {
  const auto anchor = std::find_if(used.begin(), used.end(), Number::is_sensor);
  const double factor = anchor == used.end() ? 1 : reading.numbers[*anchor] / hypothesis.number[*anchor];
  int ratios = 0;
  for (const int id : used) {
    if (!is_noise_number(id) || id >= reading.end) continue;
    const double fitted = factor * hypothesis.number[id];
    const double usual = problem.given.number[id == Number::slip ? Number::control : id];
    const bool is_near = reading.numbers[id] == 0
                             ? fitted <= 0.05 * usual
                             : std::abs(std::log(fitted / reading.numbers[id])) < tolerance;
    if (!is_near) return std::nullopt;
    ++ratios;
  }
  return ratios >= 2 || reading.bug == hypothesis.bug ? std::optional(factor) : std::nullopt;
}

std::optional<Misreading> nearest_misreading(const FilterHypothesis& hypothesis, const PathProblem& problem,
                                             double tolerance) {
  const std::vector<int> used = problem.used_numbers(hypothesis);
  if (std::count_if(used.begin(), used.end(), is_noise_number) < 3) return std::nullopt;
  for (const Misreading& reading : misreadings(hypothesis, problem)) {
    if (reading.end == Number::vague && factor_onto(reading, hypothesis, used, problem, tolerance))
      return reading.bug == hypothesis.bug || reading.may_be_chosen ? std::nullopt : std::optional(reading);
  }
  return std::nullopt;
}

}  // namespace slamscope::checking
