#include "widgets/parameters/run_names.h"

#include <QStringList>

#include "core/parameters/keys.h"
#include "core/tuning/tuning.h"
#include "widgets/common/qt_text.h"
#include "widgets/parameters/parameter_display.h"

namespace slamscope {
namespace {

QString setting_in_short(const ParameterSpec& spec, const Run& run) {
  const Parameters& parameters = run.parameters();
  const QString label = to_qt(spec.stream.empty() ? spec.label : spec.stream + ": " + spec.label);
  if (spec.type == ParameterType::flag) return label + (parameters.flag(spec.name) ? " on" : " off");
  if (spec.type == ParameterType::choice)
    return (parameters.is(spec.name, "none") ? label + ": " : "") + shown_choice(parameters.text(spec.name));
  if (spec.type == ParameterType::text || spec.type == ParameterType::path)
    return label + (parameters.text(spec.name).empty() ? ": none" : ": set");
  return (label + " " + shown_number(spec, parameters.number(spec.name)) + " " +
          shown_unit(spec, parameters, run.experiment.traits))
      .trimmed();
}

}  // namespace

std::vector<const ParameterSpec*> differing_parameters(const Run& first, const Run& second) {
  // Holding a simulator's noise where it was changes its parameters, but not its log.
  const Assignments first_noise = hold_true_noise(first.experiment);
  const Assignments second_noise = hold_true_noise(second.experiment);
  const auto is_held = [](const Assignments& held, const Run& after, const std::string& name) {
    return held.contains(name) && after.parameters().is(name, held.at(name));
  };
  std::vector<const ParameterSpec*> specs;
  for (const auto& entry : first.parameters().differences_from(second.parameters())) {
    const ParameterSpec& spec = parameter(entry.first);
    const auto applies_to = [&](const Run& run) {
      return run.parameters().applies(spec, run.experiment.traits);
    };
    if (spec.name != key::debug::breakpoints && !is_held(first_noise, second, spec.name) &&
        !is_held(second_noise, first, spec.name) && (applies_to(first) || applies_to(second)))
      specs.push_back(&spec);
  }
  return specs;
}

RunNames names_of_runs(const Run& live, const Run* pinned) {
  if (pinned != nullptr && (live.recorded || pinned->recorded))
    return {live.recorded ? "Your filter" : "Slamscope's",
            pinned->recorded ? "Yours (pinned)" : "Slamscope's (pinned)"};
  if (live.recorded) return {.live = "Your filter"};
  if (pinned == nullptr) return {};
  QStringList lives;
  QStringList pinneds;
  for (const ParameterSpec* spec : differing_parameters(live, *pinned)) {
    lives << setting_in_short(*spec, live);
    pinneds << setting_in_short(*spec, *pinned);
  }
  if (lives.size() > 2) return {"After", "Before (pinned)"};
  if (lives == pinneds) return {};
  return {lives.join(", "), pinneds.join(", ") + " (pinned)"};
}

}  // namespace slamscope
