#include <ostream>

#include "app/cli/open_operand.h"
#include "app/cli/report.h"
#include "core/homework/homework.h"

namespace slamscope {
namespace {

int make_homework(const Invocation& invocation) {
  const Experiment experiment = prepare(open_operand(invocation));
  print_notices(experiment, invocation);
  const std::filesystem::path folder = invocation.options["to"].as<std::string>();
  print_notices(homework::write_homework(experiment, folder), invocation);
  invocation.err << "Wrote " << (folder / "student").string() << " to hand out, and "
                 << (folder / "teacher").string() << " to keep.\n";
  return 0;
}

}  // namespace

Command homework_command() {
  return {"homework", "SCENARIO", "Writes an exercise for students, and its solution.",
          [](boost::program_options::options_description& options) {
            options.add_options()("to",
                                  boost::program_options::value<std::string>()->required()->value_name("DIR"),
                                  "the folder for student/ and teacher/");
          },
          make_homework};
}

}  // namespace slamscope
