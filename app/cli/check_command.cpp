#include <ostream>

#include <nlohmann/json.hpp>

#include "app/cli/report.h"
#include "core/analysis/check.h"

namespace slamscope {
namespace {

int run_check(const Invocation& invocation) {
  const Experiment experiment = prepare(open_source(invocation.operands[0], invocation.parameters));
  print_notices(experiment, invocation);
  const CheckResult result =
      check_estimate(experiment, read_trajectory(invocation.operands[1], experiment.log->time_origin));
  if (!invocation.options.contains("json")) {
    invocation.out << result.explanation << '\n';
    return 0;
  }
  print_json(
      {{"agrees", result.agrees},
       {"first_divergent_frame", result.first_divergent_frame ? Json(*result.first_divergent_frame) : Json()},
       {"likely_mistake", result.likely_mistake ? Json(*result.likely_mistake) : Json()},
       {"gap_opens_in",
        result.gap_opens_in ? Json(result.gap_opens_in == Phase::predict ? "predict" : "update") : Json()},
       {"reproduced_by", result.reproduced_by},
       {"explanation", result.explanation}},
      invocation.out);
  return 0;
}

}  // namespace

Command check_command() {
  return {"check", "SOURCE ESTIMATE.csv", "Compares your own filter's trajectory with Slamscope's.",
          add_json_option, run_check};
}

}  // namespace slamscope
