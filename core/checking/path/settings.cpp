#include "core/checking/path/settings.h"

#include <algorithm>

#include "core/checking/mistakes.h"
#include "core/checking/path/numbers/misreadings.h"
#include "core/experiment/overrides.h"
#include "core/parameters/keys.h"
#include "core/parameters/text.h"

namespace slamscope::checking {
namespace {

NumberSetting control_setting(ControlKind kind, int index) {
  constexpr NumberSetting turn{key::motion::sigma_turn, "σ turn", "rad"};
  constexpr NumberSetting distance{key::motion::sigma_distance, "σ distance", "m"};
  constexpr NumberSetting v{key::motion::sigma_v, "σ v", "m/s"};
  constexpr NumberSetting omega{key::motion::sigma_omega, "σ ω", "rad/s"};
  using Three = std::array<NumberSetting, 3>;
  switch (kind) {
    case ControlKind::increments:
      return Three{distance, turn}[index];
    case ControlKind::velocities:
      return Three{v, omega}[index];
    case ControlKind::holonomic_velocities:
      return Three{{{v.parameter, "σ vx", "m/s"}, {v.parameter, "σ vy", "m/s"}, omega}}[index];
    case ControlKind::relative_pose:
      return Three{{{distance.parameter, "σ dx", "m"}, {distance.parameter, "σ dy", "m"}, turn}}[index];
    case ControlKind::turn_move_turn:
      return Three{{{turn.parameter, "σ first turn", "rad"},
                    distance,
                    {turn.parameter, "σ second turn", "rad"}}}[index];
    case ControlKind::wheels:
      return Three{
          {{key::motion::k_right, "k right", "m", true}, {key::motion::k_left, "k left", "m", true}}}[index];
    case ControlKind::ackermann:
      return Three{{v, {key::motion::sigma_steering, "σ steering", "rad"}}}[index];
  }
  return {};
}

void set_choices(const FilterHypothesis& hypothesis, const PathProblem& problem, Assignments& settings) {
  const auto changed = [&](Choice::Id id) { return hypothesis.choice[id] != problem.given.choice[id]; };
  const auto& choice = hypothesis.choice;
  if (changed(Choice::task))
    assign(settings, key::filter::task, hypothesis.maps() ? Task::slam : Task::localization);
  if (changed(Choice::update))
    assign(settings, key::filter::update,
           choice[Choice::update] == Update::batch ? UpdateOrder::batch : UpdateOrder::sequential);
  if (changed(Choice::birth))
    assign(settings, key::filter::augment,
           choice[Choice::birth] == Birth::last ? AugmentOrder::last : AugmentOrder::in_order);
  if (changed(Choice::reading))
    assign(settings, key::sensor::kind,
           std::array{SightingKind::range_bearing, SightingKind::range,
                      SightingKind::bearing}[choice[Choice::reading]]);
  if (const int noise = choice[Choice::noise]; changed(Choice::noise)) {
    assign(settings, key::motion::noise,
           noise == Noise::proportional                   ? MotionNoise::proportional
           : noise >= Noise::pose && noise != Noise::both ? MotionNoise::additive
                                                          : MotionNoise::controls);
    if (problem.given.number[Number::slip] > 0) assign(settings, key::motion::sigma_lateral, 0);
  }
  if (changed(Choice::ignores_aids))
    settings.insert({assign(key::gps::enabled, false), assign(key::compass::enabled, false)});
  settings = overlay(settings, association_variants()[choice[Choice::association]]);
  if (!problem.experiment.traits.simulated) {  // there the limits would change the log
    if (hypothesis.limit[0] != problem.given.limit[0])
      settings[key::sensor::max_range] = format_number(std::clamp(hypothesis.limit[0], 1e-3, 1e9));
    if (hypothesis.limit[1] != problem.given.limit[1])
      settings[key::sensor::fov] = format_number(std::clamp(2 * hypothesis.limit[1], 1e-3, 2 * pi));
  }
  if (changed(Choice::skips_first_update)) {
    std::vector<Override> overrides = parse_overrides(problem.experiment.parameters[key::debug::overrides]);
    for (int i = 0; i < std::ssize(problem.log().frames.front().sightings); ++i)
      overrides.push_back({0, i, Outcome::discarded});
    settings[key::debug::overrides] = format_overrides(overrides);
  }
}

}  // namespace

NumberSetting setting_of(int number, const PathProblem& problem) {
  if (number >= Number::control && number < Number::slip)
    return control_setting(problem.log().control_kind, number - Number::control);
  if (Number::is_sensor(number) && problem.log().sighting_kind == SightingKind::tag) {
    return number == Number::range ? NumberSetting{key::sensor::sigma_tag_xy, "σ tag position", "m"}
                                   : NumberSetting{key::sensor::sigma_tag_theta, "σ tag angle", "rad"};
  }
  static constexpr std::array<NumberSetting, Number::count> settings{{
      {key::start::x, "x", "m"},
      {key::start::y, "y", "m"},
      {key::start::theta, "θ", "rad"},
      {key::start::sigma_xy, "first σ x", "m"},
      {key::start::sigma_xy, "first σ y", "m"},
      {key::start::sigma_theta, "first σ θ", "rad"},
      {},
      {},
      {},
      {key::motion::sigma_lateral, "σ slip", ""},
      {key::motion::sigma_xy, "σ x", "m"},
      {key::motion::sigma_xy, "σ y", "m"},
      {key::motion::sigma_theta, "σ θ", "rad"},
      {key::motion::alpha_distance, "α distance", "", true},
      {key::motion::alpha_distance_by_turn, "α distance by turn", "", true},
      {key::motion::alpha_turn_by_distance, "α turn by distance", "", true},
      {key::motion::alpha_turn, "α turn", "", true},
      {key::sensor::sigma_range, "σ range", "m"},
      {key::sensor::sigma_bearing, "σ bearing", "rad"},
      {"", "a first landmark variance of", "m²", true},
  }};
  return settings[number];
}

std::span<const Assignments> association_variants() {
  static const std::vector<Assignments> variants = [] {
    std::vector<Assignments> list(1);
    for (const auto method : {AssociationMethod::jcbb, AssociationMethod::nearest}) {
      list.push_back({assign(key::association::method, method)});
      for (const char* gate : {"0.99", "0.999", "0.99999"})
        list.push_back({assign(key::association::method, method),
                        {key::association::match_gate, gate},
                        {key::association::new_gate, gate}});
    }
    return list;
  }();
  return variants;
}

Assignments settings_of(const FilterHypothesis& hypothesis, const PathProblem& problem) {
  Assignments settings;
  set_choices(hypothesis, problem, settings);
  Numbers expected = problem.given.number;
  for (int id = 0; id < Bug::count && !settings.contains(key::filter::mistake); ++id) {
    const auto bug = static_cast<Bug::Id>(id);
    const int form = hypothesis.bug[bug];
    if (form == 0 || !is_a_setting(bug, form)) continue;
    settings[std::string(key::filter::mistake)] = name_of(bug);
    settings[key::filter::mistake_form] = std::to_string(form - 1);
    if (misreads_sigmas(bug, form)) expected = misread(expected, bug, form, problem);
  }
  const bool keeps_noise = !settings.contains(key::motion::noise);
  std::vector<int> used = problem.used_numbers(hypothesis);
  std::reverse(used.begin(), used.end());  // of two numbers for one parameter, the first then stands
  for (const int id : used) {
    const NumberSetting setting = setting_of(id, problem);
    double value = hypothesis.number[id];
    if (setting.parameter.empty() || (value == expected[id] && (keeps_noise || !Number::is_motion(id))))
      continue;
    if (states(settings, key::filter::mistake, Mistake::noise_without_dt) && Number::is_motion(id))
      value *= problem.period;
    if (setting.is_variance) value *= value;
    const Range valid = parameter(setting.parameter).valid;
    const double least = Number::is_sensor(id) ? 1e-9 : valid.low;
    settings[std::string(setting.parameter)] = format_number(std::clamp(value, least, valid.high));
  }
  return settings;
}

}  // namespace slamscope::checking
