#include "core/checking/path/wording.h"

#include <algorithm>

#include "core/checking/path/replay/perturbations.h"
#include "core/checking/path/settings.h"
#include "core/checking/report.h"
#include "core/math/angle.h"
#include "core/parameters/keys.h"
#include "core/parameters/text.h"

namespace slamscope::checking {
namespace {

struct Phrase {
  std::string words;
  bool is_a_setting = false;
};

Phrase phrase_of(Choice::Id id, const FilterHypothesis& hypothesis, const PathProblem& problem) {
  const int value = hypothesis.choice[id];
  const auto pick = [&](std::initializer_list<const char*> words, bool is_setting) {
    return Phrase{words.begin()[value], is_setting};
  };
  switch (id) {
    case Choice::task:
      return pick({"builds its own map", "localizes on the known map"}, true);
    case Choice::pairing:
      return {problem.pairing(hypothesis).words, true};
    case Choice::degrees:
      return {"saves headings in degrees", true};
    case Choice::first_predict:
      return pick({"", "also predicts at step 0", "does not predict at step 0"}, false);
    case Choice::skips_first_update:
      return {"does not update at step 0", true};
    case Choice::control:
      return pick({"", "moves by the control of the step before", "moves by the control of the next step"},
                  false);
    case Choice::rows_before_update:
      return {"saves each row before the update", false};
    case Choice::integration:
      return pick({"takes Euler steps", "steps along the midpoint's heading", "follows the exact arc",
                   "steps along the midpoint's heading (with Euler's G, turned to it)",
                   "follows the exact arc (with Euler's G, turned to it)"},
                  false);
    case Choice::split:
      return pick({"", "takes a whole step's noise up to each sighting",
                   "applies a sighting at the latest odometry's pose"},
                  false);
    case Choice::update:
      return pick({"updates sighting by sighting", "updates in a batch",
                   "updates with the range and then with the bearing"},
                  value != Update::scalar);
    case Choice::order:
      return pick({"", "takes sightings in reverse order", "takes sightings in order of id",
                   "takes the nearest sighting first", "takes the farthest sighting first"},
                  false);
    case Choice::noise:
      return pick(
          {"puts the noise on the controls", "allows for sideways slip", "adds the noise to the pose",
           "adds noise to the pose in proportion to dt", "adds noise to the pose in proportion to dt²",
           "puts noise on the controls and on the pose", "lets the noise grow with the motion"},
          value <= Noise::pose || value == Noise::proportional);
    case Choice::reading:
      return pick({"uses ranges and bearings", "uses ranges only", "uses bearings only"}, true);
    case Choice::birth:
      return pick({"adds new landmarks in the log's order", "adds new landmarks after the frame's updates",
                   "adds new landmarks before the frame's updates",
                   "gives each landmark a large first variance, and updates it by its first sighting",
                   "gives each landmark a large first variance, and only sets it by its first sighting",
                   "starts from the known map with a large variance"},
                  value <= Birth::last);
    case Choice::association: {
      const Assignments& variant = association_variants()[value];
      const auto gate = variant.find(key::association::match_gate);
      return {(states(variant, key::association::method, AssociationMethod::jcbb)
                   ? "matches by JCBB"
                   : "matches the nearest pair first") +
                  (gate == variant.end() ? "" : " with one gate at about " + gate->second),
              true};
    }
    case Choice::ignores_aids:
      return {"uses no GPS or compass", true};
    case Choice::count:
      break;
  }
  return {};
}

std::string figure_of(int id, double value, const PathProblem& problem) {
  const NumberSetting setting = setting_of(id, problem);
  const std::string_view unit = id != Number::slip ? setting.unit : problem.has_rates ? "m/s" : "m";
  std::string text =
      std::string(setting.label) + " " + format_number(setting.is_variance ? value * value : value, 4);
  return unit.empty() ? text : text.append(" ").append(unit);
}

void describe_numbers(const Recovered& found, const PathProblem& problem, ChoiceWords& words) {
  const Numbers& meant = found.meant;
  const Numbers& given = problem.given.number;
  const auto three = [&](int first) {
    return "(" + format_number(meant[first], 4) + " m, " + format_number(meant[first + 1], 4) + " m, " +
           format_number(meant[first + 2], 4) + " rad)";
  };
  const auto differs = [&](int first) {
    return !std::equal(&meant[first], &meant[first + 3], &given[first]);
  };
  if (differs(Number::start)) words.all.push_back("starts at " + three(Number::start));
  if (differs(Number::start_sigma)) words.all.push_back("starts with σ " + three(Number::start_sigma));
  const bool keeps_noise = found.hypothesis.choice[Choice::noise] == problem.given.choice[Choice::noise];
  std::vector<std::string> figures;
  const std::vector<int> used = problem.used_numbers(found.hypothesis);
  for (const int id : used) {
    if (id < Number::control || id >= Number::perturbation) continue;
    const bool is_own = meant[id] != given[id] || (Number::is_motion(id) && !keeps_noise);
    if (is_own || id == Number::vague) figures.push_back(figure_of(id, meant[id], problem));
    words.has_own_sigmas |= is_own && id != Number::vague;
    words.lacks_settings |= std::any_of(used.begin(), used.end(), [&](int other) {
      return setting_of(other, problem).parameter == setting_of(id, problem).parameter &&
             std::abs(meant[other] - meant[id]) > 1e-3 * meant[id];
    });
  }
  if (!figures.empty())
    words.all.push_back(
        "uses " + in_a_list(figures) +
        (found.scale_is_guessed && words.has_own_sigmas ? " (a guess at their common scale)" : ""));
}

}  // namespace

ChoiceWords describe_choices(const Recovered& found, const PathProblem& problem) {
  const FilterHypothesis& hypothesis = found.hypothesis;
  ChoiceWords words;
  for (int i = 0; i < Choice::count; ++i) {
    if (hypothesis.choice[i] == problem.given.choice[i] && i != Choice::pairing) continue;
    const Phrase phrase = phrase_of(static_cast<Choice::Id>(i), hypothesis, problem);
    if (phrase.words.empty()) continue;
    words.all.push_back(phrase.words);
    words.lacks_settings |= !phrase.is_a_setting;
  }
  for (int which = 0; which < 2; ++which) {
    const double limit = hypothesis.limit[which];
    if (limit == problem.given.limit[which]) continue;
    words.all.push_back(
        std::isinf(limit) ? (which == 0 ? "uses sightings at any range" : "uses sightings at any bearing")
        : which == 0      ? "ignores sightings beyond " + format_number(limit, 6) + " m"
                          : "ignores sightings outside ±" + format_number(degrees(limit), 6) + "°");
    words.lacks_settings |= problem.experiment.traits.simulated;
  }
  describe_numbers(found, problem, words);
  return words;
}

std::string describe_perturbations(const FilterHypothesis& hypothesis) {
  const std::span<const std::string_view> looks = perturbations_of(hypothesis.perturbed_stage);
  const auto size = [&](std::size_t i) {
    return looks[i].empty() ? 0 : std::abs(hypothesis.number[Number::perturbation + i]);
  };
  double largest = 0;
  for (std::size_t i = 0; i < looks.size(); ++i) largest = std::max(largest, size(i));
  std::vector<std::string> bent;
  for (std::size_t i = 0; i < looks.size(); ++i) {
    if (size(i) > 0.05 * largest && std::find(bent.begin(), bent.end(), looks[i]) == bent.end())
      bent.emplace_back(looks[i]);
  }
  return bent.size() <= 2 ? in_a_list(bent) : "";
}

}  // namespace slamscope::checking
