#include "core/experiment/source.h"

#include "core/experiment/start/default_start.h"
#include "core/io/read_log.h"
#include "core/models/delays.h"
#include "core/parameters/model_table.h"
#include "core/parameters/text.h"
#include "core/parameters/twins.h"
#include "core/platform/input_error.h"
#include "core/run/breakpoints.h"

namespace slamscope {
namespace {

const char* sensor_name(SightingKind kind) {
  switch (kind) {
    case SightingKind::bearing:
      return "bearing";
    case SightingKind::range:
      return "range";
    case SightingKind::tag:
      return "tag";
    case SightingKind::wall:
      return "wall";
    case SightingKind::range_bearing:
      break;
  }
  return "range_bearing";
}

Scenario find_scenario(const std::string& name, std::filesystem::path& scenario_file) {
  std::error_code error;
  std::vector<std::string> names;
  for (const Scenario& scenario : builtin_scenarios()) {
    // A folder that happens to share the name, such as an earlier --out, does not hide the scenario; ./NAME
    // opens it.
    if (scenario.name == name) return scenario;
    names.push_back(scenario.name);
  }
  if (!std::filesystem::exists(name, error)) {
    if (error) throw InputError(name + ": " + error.message());
    const bool looks_like_a_path = name.find_first_of("/.") != std::string::npos;
    throw InputError(looks_like_a_path
                         ? name + ": no such file or folder"
                         : in_quotes(name) + " is no file, folder or built-in scenario; did you mean " +
                               nearest_word(name, names) + "?");
  }
  const std::filesystem::path path = std::filesystem::absolute(name).lexically_normal();
  if (is_scenario_file(path)) {
    scenario_file = path;
    return read_scenario(path);
  }
  Scenario scenario;
  scenario.name = (path.has_filename() ? path : path.parent_path()).filename().string();
  scenario.log = path;
  return scenario;
}

/// The files that the simulator's parameters name. Those that the source already holds are not read again.
SimulatorFiles simulator_files(const Parameters& parameters, const Source* source, const Progress& progress) {
  const auto is_loaded = [&](const char* name) {
    return source != nullptr && resolve(*source).text(name) == parameters.text(name);
  };
  SimulatorFiles files;
  if (const std::string& path = parameters.text("sim.controls"); !path.empty()) {
    files.controls = is_loaded("sim.controls") ? source->simulator_files.controls
                                               : std::make_shared<Log>(read_log(path, {}, progress));
  }
  if (const std::string& path = parameters.text("sim.map"); !path.empty()) {
    files.map = is_loaded("sim.map") ? source->simulator_files.map : std::make_shared<Log>(read_map(path));
  }
  return files;
}

void check_choices(const Parameters& parameters, const LogTraits& traits) {
  for (const ParameterSpec& spec : parameter_table()) {
    if (spec.why_not == nullptr) continue;
    const std::string& choice = parameters.text(spec.name);
    if (const std::string reason = spec.why_not(choice, parameters, traits); !reason.empty()) {
      throw InputError(spec.name + " cannot be " + in_quotes(choice) + ": " + reason);
    }
  }
}

/// Scans show walls or points, whichever is looked for.
void follow_the_chosen_sensor(Experiment& experiment) {
  const SightingKind kind = table::sighted(experiment.parameters) == SightingKind::wall
                                ? SightingKind::wall
                                : SightingKind::range_bearing;
  if (kind == experiment.log->sighting_kind) return;
  auto log = std::make_shared<Log>(*experiment.log);
  log->sighting_kind = experiment.traits.sighting_kind = kind;
  experiment.log = std::move(log);
}

}  // namespace

Source open_source(const std::string& name, const Assignments& flags, const Progress& progress) {
  std::filesystem::path scenario_file;
  Scenario scenario = find_scenario(name, scenario_file);
  for (const auto& [key, value] : flags) {
    const bool is_path = parameter(key).type == ParameterType::path && !value.empty();
    scenario.parameters[key] = is_path ? std::filesystem::absolute(value).lexically_normal().string() : value;
  }
  Source source = open_scenario(std::move(scenario), progress);
  source.scenario_file = scenario_file;
  return source;
}

Source open_scenario(Scenario scenario, const Progress& progress) {
  Source source;
  source.scenario = std::move(scenario);
  if (source.scenario.log.empty()) {
    source.simulator_files = simulator_files(resolve(source), nullptr, progress);
    return source;
  }
  Assignments import = source.scenario.parameters;
  std::erase_if(import, [](const auto& entry) { return !entry.first.starts_with("import."); });
  source.recorded = std::make_shared<Log>(read_log(source.scenario.log, import, progress));
  source.recorded_traits = traits_of(*source.recorded);
  return source;
}

Parameters resolve(const Source& source, const Assignments& changes) {
  Parameters parameters;
  if (source.recorded) {
    parameters.set("sensor.kind", sensor_name(source.recorded->sighting_kind));
    if (source.recorded_traits.has_sightings && !source.recorded_traits.has_ids)
      parameters.set("association.method", "hungarian");
    try {
      parameters.apply(source.recorded->suggestions);
    } catch (const InputError& error) {
      throw InputError(source.recorded->name + ": the log's own settings cannot be used: " + error.what());
    }
  }
  const Assignments stated = overlay(source.scenario.parameters, changes);
  // A wide start that a log suggests for localization is room to search a map. In SLAM the start defines the
  // map.
  const bool suggests_localization = parameters.is("filter.task", "localization");
  if (const auto task = stated.find("filter.task");
      suggests_localization && task != stated.end() && lower_case(task->second) == "slam") {
    parameters.apply({{"start.sigma_xy", "0"}, {"start.sigma_theta", "0"}});
  }
  parameters.apply(stated);
  if (!source.recorded) {
    parameters.apply(table::implied_links(parameters, stated));
  } else {
    parameters.apply(default_start(*source.recorded, source.recorded_traits, parameters, stated));
  }
  if (!source.recorded && parameters.flag("sim.hide_ids") && !stated.contains("association.method")) {
    parameters.set("association.method", "hungarian");
  }
  return parameters;
}

Experiment prepare(const Source& source, const Assignments& changes, const Progress& progress) {
  Experiment experiment{source.recorded, source.recorded_traits, resolve(source, changes)};
  if (!source.recorded) {
    const SimulatorFiles files = simulator_files(experiment.parameters, &source, progress);
    Log log = with_planted_delays(simulate(experiment.parameters, files, progress), experiment.parameters);
    log.name = source.scenario.name;
    for (const auto& input : {files.controls, files.map}) {
      if (input) log.files.insert(log.files.end(), input->files.begin(), input->files.end());
    }
    experiment.traits = traits_of(log);
    experiment.log = std::make_shared<Log>(std::move(log));
  }
  check_choices(experiment.parameters, experiment.traits);
  if (experiment.traits.has_only_scans) follow_the_chosen_sensor(experiment);
  (void)checked_delays(experiment.parameters, *experiment.log);
  (void)parse_breakpoints(experiment.parameters.text("debug.breakpoints"));
  return experiment;
}

Scenario scenario_of(const Source& source, const Assignments& changes, const LogTraits& traits) {
  const Parameters parameters = resolve(source, changes);
  Scenario scenario = source.scenario;
  scenario.parameters = overlay(scenario.parameters, changes);
  for (const ParameterSpec& spec : parameter_table()) {
    const std::string& value = parameters.text(spec.name);
    if (scenario.parameters.contains(spec.name) || (parameters.applies(spec, traits) && !value.empty())) {
      scenario.parameters[spec.name] = value;
    }
  }
  return scenario;
}

}  // namespace slamscope
