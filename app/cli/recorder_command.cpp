#include <ostream>

#include "app/cli/command.h"
#include "core/homework/recorders.h"

namespace slamscope {
namespace {

int write_recorders(const Invocation& invocation) {
  const std::filesystem::path folder = invocation.options["to"].as<std::string>();
  const std::vector<OutputFile> files = homework::recorders();
  write_folder(folder, files, {});
  for (const OutputFile& file : files) invocation.err << "Wrote " << (folder / file.name).string() << '\n';
  invocation.err << "Put one beside your filter; its first lines say how to call it.\n";
  return 0;
}

}  // namespace

Command recorder_command() {
  return {"recorder", "", "Writes the files that record your own filter, in Python, MATLAB or C++.",
          [](boost::program_options::options_description& options) {
            options.add_options()(
                "to", boost::program_options::value<std::string>()->default_value(".")->value_name("DIR"),
                "the folder to write them to");
          },
          write_recorders};
}

}  // namespace slamscope
