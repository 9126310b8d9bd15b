#include <cmath>
#include <ostream>

#include "app/cli/command.h"
#include "core/experiment/source.h"
#include "core/io/export/table_log_writer.h"
#include "core/parameters/keys.h"
#include "core/parameters/text.h"
#include "core/platform/atomic_file.h"
#include "core/platform/input_error.h"

namespace slamscope {
namespace {

/// Noise can carry a simulated reading past the sensor's limits, where a recorded one would be ignored.
void widen_view(const Log& log, const Parameters& parameters, Assignments& settings) {
  double range = parameters[key::sensor::max_range];
  double fov = parameters[key::sensor::fov];
  for (const Frame& frame : log.frames) {
    for (const Sighting& sighting : frame.sightings) {
      const Point polar = range_and_bearing(sighting, log.sighting_kind);
      range = std::fmax(range, polar[0]);  // fmax passes over a missing half
      fov = std::fmax(fov, 2 * std::abs(polar[1]));
    }
  }
  settings[key::sensor::max_range] = format_number(range);
  settings[key::sensor::fov] = format_number(fov);
}

/// What the filter needs to know to treat the written log as it treats the simulated one.
Assignments filter_settings(const Experiment& experiment) {
  Assignments settings = experiment.parameters.differences_from(Parameters());
  std::erase_if(settings, [](const auto& entry) {
    const std::string_view section = parameter(entry.first).section();
    return section == "sim" || section == "debug" || section == "import";
  });
  // Left unsaid, these would be guessed from the table.
  for (const auto name : {key::start::x, key::start::y, key::start::theta, key::start::sigma_xy,
                          key::start::sigma_theta, key::sensor::kind, key::association::method}) {
    settings[name] = experiment.parameters.text(name);
  }
  widen_view(*experiment.log, experiment.parameters, settings);
  return settings;
}

int simulate_to_file(const Invocation& invocation) {
  const Source source = open_source(invocation.operands[0], invocation.parameters);
  if (source.recorded) {
    throw InputError(invocation.operands[0] +
                     " is a recorded log; simulate needs a simulated scenario. To drive "
                     "along this log's path, give it as --sim.controls");
  }
  const Experiment experiment = prepare(source);
  Log log = *experiment.log;
  log.suggestions = filter_settings(experiment);
  const auto& file = invocation.options["to"].as<std::string>();
  log.files.push_back(source.scenario_file);
  refuse_to_replace(log.files, file);
  write_table_log(log, file);
  invocation.err << "Wrote " << log.frames.size() << " frames to " << file << '\n';
  return 0;
}

}  // namespace

Command simulate_command() {
  return {"simulate", "SCENARIO", "Writes a simulated log as a table.",
          [](boost::program_options::options_description& options) {
            options.add_options()(
                "to", boost::program_options::value<std::string>()->required()->value_name("FILE.csv"),
                "the file to write");
          },
          simulate_to_file};
}

}  // namespace slamscope
