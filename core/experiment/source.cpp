#include "core/experiment/source.h"

#include <utility>

#include "core/experiment/open_log.h"
#include "core/experiment/start/default_start.h"
#include "core/io/log_reader.h"
#include "core/models/delays.h"
#include "core/parameters/keys.h"
#include "core/parameters/model_table.h"
#include "core/parameters/stream_parameters.h"
#include "core/parameters/text.h"
#include "core/parameters/twins.h"
#include "core/platform/input_error.h"
#include "core/run/breakpoints.h"

namespace slamscope {
namespace {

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
                         : in_quotes(name) + " is not a file, folder or built-in scenario; did you mean " +
                               nearest_word(name, names) + "?");
  }
  const std::filesystem::path path = std::filesystem::absolute(name).lexically_normal();
  if (is_scenario_file(path)) {
    scenario_file = path;
    return read_scenario(path);
  }
  Scenario scenario;
  const bool stands_for_folder =
      !path.has_filename() || path.filename() == "metadata.yaml";  // of a ROS 2 bag
  scenario.name = (stands_for_folder ? path.parent_path() : path).filename().string();
  scenario.log = path;
  return scenario;
}

/// The files that the simulator's parameters name. Those that the source already holds are not read again.
SimulatorFiles simulator_files(const Parameters& parameters, const Source* source, const Progress& progress) {
  const auto is_loaded = [&](const std::string& name) {
    return source != nullptr && resolve(*source).text(name) == parameters.text(name);
  };
  SimulatorFiles files;
  if (const std::string& path = parameters[key::sim::controls]; !path.empty()) {
    files.controls =
        is_loaded(key::sim::controls)
            ? source->simulator_files.controls
            : std::make_shared<Log>(read_recorded_log(
                  path, {assign(key::import::streams, parameters[key::import::streams])}, progress));
  }
  if (const std::string& path = parameters[key::sim::map]; !path.empty()) {
    files.map =
        is_loaded(key::sim::map) ? source->simulator_files.map : std::make_shared<Log>(read_map(path));
  }
  return files;
}

void check_choices(const Parameters& parameters, const LogTraits& traits) {
  for (const ParameterSpec* spec : parameters_for(traits)) {
    if (spec->type != ParameterType::choice) continue;
    const std::string& choice = parameters.text(spec->name);
    if (const std::string reason = why_not(*spec, choice, parameters, traits); !reason.empty())
      throw InputError(spec->name + " cannot be " + in_quotes(choice) + ": " + reason);
  }
}

/// Scans show walls or points, whichever is looked for.
void follow_the_chosen_sensors(Experiment& experiment) {
  LogTraits& traits = experiment.traits;
  for (int i = 0; i < std::ssize(traits.streams); ++i) {
    if (!traits.streams[i].has_only_scans) continue;
    const SightingKind chosen = table::sighted(stream_parameters(experiment.parameters, *experiment.log, i));
    if (chosen == SightingKind::scan) continue;
    const SightingKind kind = chosen == SightingKind::wall ? SightingKind::wall : SightingKind::range_bearing;
    if (kind == experiment.log->kind_of_stream(i)) continue;
    auto log = std::make_shared<Log>(*experiment.log);
    traits.streams[i].sighting_kind = kind;
    if (!log->streams.empty()) log->streams[i].kind = kind;
    if (i == 0) log->sighting_kind = traits.sighting_kind = kind;
    experiment.log = std::move(log);
  }
}

std::vector<std::string> stream_names(const Source& source, const Assignments& changes) {
  std::vector<std::string> names;
  for (int i = 0; source.recorded && i < source.recorded->stream_count(); ++i)
    names.push_back(source.recorded->stream(i).name);
  if (source.recorded) return names;
  Parameters parameters;
  for (const Assignments* layer : {&source.scenario.parameters, &changes}) {
    if (const auto found = layer->find(key::sim::sensors); found != layer->end())
      parameters.set(key::sim::sensors, found->second);
  }
  return simulated_stream_names(parameters);
}

Assignments stated_in(const Source& source, const Assignments& changes) {
  const std::vector<std::string> names = stream_names(source, changes);
  return overlay(with_plain_names(source.scenario.parameters, names), with_plain_names(changes, names));
}

/// Each stream's kind, a way to associate it, and the log's own suggestions.
Parameters suggested_by(const Log& log, const LogTraits& traits, std::span<const std::string> streams) {
  Parameters parameters;
  for (int i = 0; i < log.stream_count(); ++i) {
    Assignments own = {assign(key::sensor::kind, log.kind_of_stream(i))};
    if (const LogTraits stream = traits.of_stream(i); stream.has_sightings && !stream.has_ids)
      assign(own, key::association::method, AssociationMethod::hungarian);
    parameters.apply(in_stream(own, log, i));
  }
  try {
    parameters.apply(with_plain_names(log.suggestions, streams));
  } catch (const InputError& error) {
    throw InputError(log.name + ": the log's own settings cannot be used: " + error.what());
  }
  return parameters;
}

/// A simulated sensor that hides its ids cannot be associated by them.
void match_without_hidden_ids(Parameters& parameters, const Assignments& stated) {
  const std::vector<std::string> names = simulated_stream_names(parameters);
  for (const std::string& stream : names) {
    const auto own = [&](std::string_view name) {
      return stream == names.front() ? std::string(name) : name_in_stream(name, stream);
    };
    if (parameters.flag(own(key::sim::hide_ids)) && !stated.contains(own(key::association::method)))
      parameters.set(own(key::association::method), value_text(AssociationMethod::hungarian));
  }
}

/// The scenario's file, if it has one, counts among the files that the log was read from.
Source open_scenario_in(const std::filesystem::path& file, Scenario scenario, const Progress& progress) {
  Source source;
  source.scenario = with_implied_values(std::move(scenario));
  source.scenario_file = file;
  if (source.scenario.log.empty()) {
    source.simulator_files = simulator_files(resolve(source), nullptr, progress);
    return source;
  }
  Log log = open_log(source.scenario.log, source.scenario.parameters, progress);
  if (!file.empty()) log.files.push_back(file);
  source.recorded = std::make_shared<Log>(std::move(log));
  source.recorded_traits = traits_of(*source.recorded);
  return source;
}

}  // namespace

Source open_source(const std::string& name, const Assignments& flags, const Progress& progress) {
  std::filesystem::path scenario_file;
  Scenario scenario = find_scenario(name, scenario_file);
  Assignments stated = flags;
  for (auto& [name, value] : stated) {
    if (parameter(name).type == ParameterType::path && !value.empty())
      value = std::filesystem::absolute(value).lexically_normal().string();
  }
  const Assignments written = std::exchange(scenario.parameters, overlay(scenario.parameters, stated));
  Source source = open_scenario_in(scenario_file, std::move(scenario), progress);
  // Only now is the first stream's name known. A flag wins by either of its parameter's names.
  const std::vector<std::string> streams = stream_names(source, {});
  source.scenario.parameters =
      overlay(source.scenario.parameters,
              overlay(with_plain_names(written, streams), with_plain_names(stated, streams)));
  std::erase_if(source.scenario.parameters,
                [&](const auto& entry) { return parameter(entry.first).stream == streams.front(); });
  return source;
}

Source open_scenario(Scenario scenario, const Progress& progress) {
  return open_scenario_in({}, std::move(scenario), progress);
}

Parameters resolve(const Source& source, const Assignments& changes) {
  Parameters parameters =
      source.recorded ? suggested_by(*source.recorded, source.recorded_traits, stream_names(source, changes))
                      : Parameters();
  const Assignments stated = stated_in(source, changes);
  // A wide start that a log suggests for localization is room to search a map. In SLAM the start defines the
  // map.
  const bool suggests_localization = parameters[key::filter::task] == Task::localization;
  if (suggests_localization && states(stated, key::filter::task, Task::slam)) {
    parameters.apply({assign(key::start::sigma_xy, 0), assign(key::start::sigma_theta, 0)});
  }
  parameters.apply(stated);
  if (!source.recorded) {
    parameters.apply(table::implied_links(parameters, stated));
    match_without_hidden_ids(parameters, stated);
  } else {
    parameters.apply(default_start(*source.recorded, source.recorded_traits, parameters, stated));
  }
  return parameters;
}

Experiment prepare(const Source& source, const Assignments& changes, const Progress& progress) {
  Experiment experiment{source.recorded, source.recorded_traits, resolve(source, changes)};
  if (!source.recorded) {
    const SimulatorFiles files = simulator_files(experiment.parameters, &source, progress);
    Log log = with_planted_delays(simulate(experiment.parameters, files, progress), experiment.parameters);
    log.name = source.scenario.name;
    if (!source.scenario_file.empty()) log.files.push_back(source.scenario_file);
    for (const auto& input : {files.controls, files.map}) {
      if (input) log.files.insert(log.files.end(), input->files.begin(), input->files.end());
    }
    experiment.traits = traits_of(log);
    experiment.log = std::make_shared<Log>(std::move(log));
  }
  check_choices(experiment.parameters, experiment.traits);
  follow_the_chosen_sensors(experiment);
  (void)checked_delays(experiment.parameters, *experiment.log);
  (void)parse_breakpoints(experiment.parameters[key::debug::breakpoints]);
  return experiment;
}

Scenario scenario_of(const Source& source, const Assignments& changes, const LogTraits& traits) {
  const Parameters parameters = resolve(source, changes);
  Scenario scenario = source.scenario;
  scenario.parameters = stated_in(source, changes);
  for (const ParameterSpec* spec : parameters_for(traits)) {
    const std::string& value = parameters.text(spec->name);
    if (scenario.parameters.contains(spec->name) || (parameters.applies(*spec, traits) && !value.empty()))
      scenario.parameters[spec->name] = value;
  }
  return scenario;
}

}  // namespace slamscope
