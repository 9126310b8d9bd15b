#include <ostream>

#include "app/cli/command.h"
#include "core/io/table_log_writer.h"
#include "core/log/input_error.h"
#include "core/run/source.h"

namespace slamscope {
namespace {

/// What the filter needs to know to treat the written log as it treats the simulated one.
Assignments filter_settings(const Experiment& experiment) {
  Assignments settings = experiment.parameters.differences_from(Parameters());
  std::erase_if(settings, [](const auto& entry) {
    const std::string_view section = parameter(entry.first).section();
    return section == "sim" || section == "debug" || section == "import";
  });
  // Left unsaid, these would be guessed from the table.
  for (const char* name : {"start.x", "start.y", "start.theta", "start.sigma_xy", "start.sigma_theta",
                           "sensor.kind", "association.method"}) {
    settings[name] = experiment.parameters.text(name);
  }
  // Noise can carry a simulated sighting past the sensor's limits, where a recorded one would be ignored.
  if (!experiment.traits.has_scans) {
    settings.erase("sensor.max_range");
    settings.erase("sensor.fov");
  }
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
