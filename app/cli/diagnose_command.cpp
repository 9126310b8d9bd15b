#include <ostream>

#include <nlohmann/json.hpp>

#include "app/cli/open_operand.h"
#include "app/cli/progress_line.h"
#include "app/cli/report.h"
#include "core/diagnosis/checked_tuning.h"
#include "core/metrics/verdict.h"
#include "core/platform/atomic_file.h"
#include "core/tuning/tuning.h"

namespace slamscope {
namespace {

void print_report(const FaultReport& report, const Run& before, const Run& after, std::ostream& out) {
  print_paragraph(report.headline(), "", out);
  out << '\n';
  print_findings(report.findings, out);
  for (const std::string& limit : report.limits) print_paragraph(limit, "", out);
  if (report.fixes().empty()) return;

  std::vector<std::vector<std::string>> rows = {{"", "as it is", "with the sure fixes"}};
  const Summary was = summarize(before);
  const Summary is = summarize(after);
  for (const char* key :
       {"position_rmse", "landmark_aligned_rmse", "gps_aligned_rmse", "landmarks", "mean_nees", "mean_nis"}) {
    const Metric& figure = metric(key);
    if (figure.of(was).value_or(0) != 0 || figure.of(is).value_or(0) != 0)
      rows.push_back({figure.label, format_figure(figure.of(was), figure.unit),
                      format_figure(figure.of(is), figure.unit)});
  }
  rows.push_back({"Verdict", std::string(describe(verdict_with(before, report.findings).verdict)),
                  std::string(describe(verdict_with(after, not_mended(report)).verdict))});
  out << (report.limits.empty() ? "" : "\n");
  print_table(rows, out);
}

int run_diagnosis(const Invocation& invocation) {
  const Source source = open_operand(invocation);
  const Experiment experiment = prepare(source);
  print_notices(experiment, invocation);
  const auto& options = invocation.options;
  if (options.contains("to")) refuse_to_replace(experiment.log->files, options["to"].as<std::string>());

  const auto before = compute_run(experiment);
  print_notices(before->notices, invocation);
  const FaultReport report =
      find_faults(experiment, ProgressLine("Testing causes", invocation.err).progress());
  const Assignments changes = overlay(hold_true_noise(experiment), report.fixes());
  const auto after = compute_run(prepare(source, changes));
  if (options.contains("json")) {
    Json json = {
        {"headline", report.headline()},   {"findings", findings_json(report.findings, before->log())},
        {"tested", Json::array()},         {"cannot_tell", report.limits},
        {"before", summary_json(*before)}, {"after", summary_json(*after)}};
    for (const auto& [a, b] : report.tested) json["tested"].push_back(Json::array({a, b}));
    put_verdict(json["before"], verdict_with(*before, report.findings));
    put_verdict(json["after"], verdict_with(*after, not_mended(report)));
    print_json(json, invocation.out);
  } else {
    print_report(report, *before, *after, invocation.out);
  }
  if (options.contains("to"))
    write_scenario(scenario_of(source, changes, experiment.traits), options["to"].as<std::string>());
  return 0;
}

}  // namespace

Command diagnose_command() {
  return {"diagnose", "SOURCE", "Tests what is wrong with the robot or its log, worst first.",
          [](boost::program_options::options_description& options) {
            options.add_options()("to", boost::program_options::value<std::string>()->value_name("FILE.ini"),
                                  "save a scenario file with the sure fixes");
            add_json_option(options);
          },
          run_diagnosis};
}

}  // namespace slamscope
