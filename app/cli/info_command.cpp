#include <ostream>

#include <nlohmann/json.hpp>

#include "app/cli/report.h"
#include "core/run/account.h"

namespace slamscope {
namespace {

int print_account(const Invocation& invocation) {
  const Experiment experiment = prepare(open_source(invocation.operands[0], invocation.parameters));
  const Account account = account_of(experiment);
  if (invocation.options.contains("json")) {
    print_json({{"name", experiment.log->name},
                {"format", experiment.log->format},
                {"used", account.used},
                {"ignored", account.ignored},
                {"assumed", account.assumed}},
               invocation.out);
    return 0;
  }
  invocation.out << experiment.log->name << " (" << experiment.log->format << ")\n";
  for (const auto& [title, sentences] :
       {std::pair{"Used", &account.used}, {"Ignored", &account.ignored}, {"Assumed", &account.assumed}}) {
    invocation.out << '\n' << title << '\n' << (sentences->empty() ? "  Nothing.\n" : "");
    for (const std::string& sentence : *sentences) print_paragraph("- " + sentence, "  ", invocation.out);
  }
  return 0;
}

}  // namespace

Command info_command() {
  return {"info", "SOURCE", "Lists what was read, left out and assumed.", add_json_option, print_account};
}

}  // namespace slamscope
