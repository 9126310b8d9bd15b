#include <ostream>

#include <nlohmann/json.hpp>

#include "app/cli/open_operand.h"
#include "app/cli/report.h"
#include "core/io/bags/bag_log.h"
#include "core/run/account.h"

namespace slamscope {
namespace {

int print_account(const Log& log, const Account& account, const Invocation& invocation) {
  if (invocation.options.contains("json")) {
    print_json({{"name", log.name},
                {"format", log.format},
                {"used", account.used},
                {"ignored", account.ignored},
                {"assumed", account.assumed}},
               invocation.out);
    return 0;
  }
  invocation.out << log.name << " (" << log.format << ")\n";
  for (const auto& [title, sentences] :
       {std::pair{"Used", &account.used}, {"Ignored", &account.ignored}, {"Assumed", &account.assumed}}) {
    invocation.out << '\n' << title << '\n' << (sentences->empty() ? "  Nothing.\n" : "");
    for (const std::string& sentence : *sentences) print_paragraph("- " + sentence, "  ", invocation.out);
  }
  return 0;
}

int show_info(const Invocation& invocation) try {
  const Experiment experiment = prepare(open_operand(invocation));
  return print_account(*experiment.log, account_of(experiment), invocation);
} catch (const bags::NoDriveInBag& error) {
  return print_account(error.listing(), error.listing().account, invocation);
}

}  // namespace

Command info_command() {
  return {"info", "SOURCE", "Lists what was read, left out and assumed.", add_json_option, show_info};
}

}  // namespace slamscope
