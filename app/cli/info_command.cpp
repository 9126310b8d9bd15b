#include <ostream>

#include <nlohmann/json.hpp>

#include "app/cli/open_operand.h"
#include "app/cli/report.h"
#include "core/experiment/account.h"
#include "core/io/bags/bag_log.h"
#include "core/signals/signals.h"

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
  if (log.stream_count() > 1)
    invocation.out << "\nSet the first stream's parameters with --sensor.KEY, and any stream's with "
                      "--sensor.NAME.KEY.\n";
  return 0;
}

int print_signals(const Experiment& experiment, const Invocation& invocation) {
  std::vector<std::vector<std::string>> rows = {{"Signal", "Unit", "Meaning"}};
  Json json = Json::array();
  for (const SignalInfo& info : list_signals(*compute_run(experiment))) {
    rows.push_back({info.name, info.unit, info.meaning});
    json.push_back({{"name", info.name}, {"unit", info.unit}, {"meaning", info.meaning}});
  }
  invocation.options.contains("json") ? print_json({{"signals", json}}, invocation.out)
                                      : print_table(rows, invocation.out);
  return 0;
}

int show_info(const Invocation& invocation) try {
  const Experiment experiment = prepare(open_operand(invocation));
  if (invocation.options.contains("signals")) return print_signals(experiment, invocation);
  return print_account(*experiment.log, account_of(experiment), invocation);
} catch (const bags::NoDriveInBag& error) {
  return print_account(error.listing(), error.listing().account, invocation);
}

}  // namespace

Command info_command() {
  return {"info", "SOURCE", "Lists what was read, left out and assumed.",
          [](boost::program_options::options_description& options) {
            add_json_option(options);
            options.add_options()("signals", "list what can be plotted instead");
          },
          show_info};
}

}  // namespace slamscope
