#include <ostream>

#include "app/cli/command.h"
#include "core/experiment/filter_settings.h"
#include "core/io/export/table_log_writer.h"
#include "core/platform/atomic_file.h"
#include "core/platform/file_endings.h"
#include "core/platform/input_error.h"

namespace slamscope {
namespace {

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
  refuse_to_replace(log.files, file);
  refuse_other_format(file, ".csv");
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
