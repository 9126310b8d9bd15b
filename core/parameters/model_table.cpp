#include "core/parameters/model_table.h"

#include <algorithm>
#include <deque>
#include <set>

#include "core/parameters/keys.h"
#include "core/parameters/text.h"
#include "core/parameters/twins.h"
#include "core/platform/input_error.h"

namespace slamscope::table {
namespace {

std::deque<SensorRows>& known_sensors() {
  static std::deque<SensorRows> sensors = [] {
    const std::vector<SensorRows> builtin = builtin_sensor_rows();
    return std::deque<SensorRows>(builtin.begin(), builtin.end());
  }();
  return sensors;
}

std::deque<MotionRows>& known_motions() {
  static std::deque<MotionRows> motions;
  return motions;
}

template <typename Model>
const Model* find_model(const std::deque<Model>& models, std::string_view name) {
  const auto found =
      std::find_if(models.begin(), models.end(), [&](const Model& m) { return m.name == name; });
  return found == models.end() ? nullptr : &*found;
}

template <typename Model>
bool owns_row(const Model& model, const std::string& name) {
  return std::any_of(model.own.begin(), model.own.end(),
                     [&](const ParameterSpec& row) { return row.name == name; });
}

template <typename Model>
bool reads_row(const Model& model, const std::string& name) {
  return owns_row(model, name) ||
         std::find(model.shared.begin(), model.shared.end(), name) != model.shared.end();
}

/// Flags and scenario files are read in lower case.
bool is_plain_name(std::string_view name) {
  return !name.empty() &&
         name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_") == std::string_view::npos;
}

/// Programs written before rows had roles were promised that a key which begins with "sigma" is tuned, within
/// ten times its slider's range.
ParameterSpec with_released_role(ParameterSpec spec, Role noise_role) {
  if (spec.role == Role::setting && spec.name.find(".sigma") != std::string::npos) spec.role = noise_role;
  if (spec.is_fitted_noise() && spec.fit.high == 0) spec.fit = {spec.slider.low / 10, spec.slider.high * 10};
  return spec;
}

template <typename Model>
void add_model_to(std::deque<Model>& models, Model model, const ParameterSpec& choice,
                  ParameterSpec (*as_row)(ParameterSpec), Role noise_role) {
  const auto refuse = [&](const std::string& cause) {
    throw InputError("the model " + in_quotes(model.name) + " cannot be registered: " + cause);
  };
  if (!is_plain_name(model.name)) refuse("a name is lower-case letters, digits and underscores");
  if (std::find(choice.choices.begin(), choice.choices.end(), model.name) != choice.choices.end())
    refuse(choice.name + " already has that value");
  for (const std::string& name : model.shared) {
    if (find_parameter(name) == nullptr) refuse("there is no parameter " + in_quotes(name) + " to share");
  }

  const std::string prefix = std::string(choice.section()) + ".";
  Rows rows;
  std::vector<Twin> pairs;
  for (const ParameterSpec& spec : model.own) {
    if (!spec.name.starts_with(prefix) || !is_plain_name(std::string_view(spec.name).substr(prefix.size())))
      refuse("its parameter " + in_quotes(spec.name) + " should be " + prefix + "NAME, in lower case");
    Parameters::check(spec, spec.default_value);
    pairs.push_back({spec.name, "sim." + spec.name.substr(prefix.size()), noise_link});
    rows.push_back(as_row(with_released_role(spec, noise_role)));
    rows.push_back(twin_row(rows.back(), pairs.back()));
  }
  std::set<std::string> names;
  for (const ParameterSpec& spec : rows) {
    if (find_parameter(spec.name) != nullptr || !names.insert(spec.name).second)
      refuse("there is already a parameter " + spec.name);
  }
  extend_table(std::move(rows), choice.name, model.name);
  add_twins(pairs);
  models.push_back(std::move(model));
}

}  // namespace

const SensorRows* find_sensor(std::string_view name) { return find_model(known_sensors(), name); }
const MotionRows* find_motion(std::string_view name) { return find_model(known_motions(), name); }

SightingKind sighted(const Parameters& parameters) {
  return find_sensor(parameters.text(key::sensor::kind))->input;
}
bool matches_scans(const Parameters& parameters) { return sighted(parameters) == SightingKind::scan; }

bool sees_walls(const Parameters& parameters) {
  return sighted(parameters) == SightingKind::wall || matches_scans(parameters);
}

bool sights_range(const Parameters& parameters) { return sighted(parameters) != SightingKind::bearing; }
bool sights_bearing(const Parameters& parameters) { return sighted(parameters) != SightingKind::range; }

ParameterSpec as_sensor_row(ParameterSpec spec) {
  spec.per_stream = true;
  spec.only_if = [name = spec.name](const Parameters& p, const LogTraits& log) {
    return uses_sightings(p, log) && reads_row(*find_sensor(p.text(key::sensor::kind)), name);
  };
  return spec;
}

ParameterSpec as_motion_row(ParameterSpec spec) {
  spec.only_if = [name = spec.name](const Parameters& p, const LogTraits& /*log*/) {
    if (const MotionRows* chosen = find_motion(p[key::motion::model])) return reads_row(*chosen, name);
    return std::none_of(known_motions().begin(), known_motions().end(),
                        [&](const MotionRows& other) { return owns_row(other, name); });
  };
  return spec;
}

bool sensor_noise_from_sliders(const Parameters& parameters, const LogTraits& log) {
  return !(log.has_sighting_noise && parameters[key::sensor::use_log_noise]);
}

void add_model(SensorRows sensor) {
  add_model_to(known_sensors(), std::move(sensor), parameter(key::sensor::kind), as_sensor_row,
               Role::sensor_noise);
}

void add_model(MotionRows motion) {
  add_model_to(known_motions(), std::move(motion), parameter(key::motion::model), as_motion_row,
               Role::motion_noise);
}

}  // namespace slamscope::table
