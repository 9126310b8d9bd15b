#include <ostream>

#include <nlohmann/json.hpp>

#include "app/cli/examination_output.h"
#include "app/cli/open_operand.h"
#include "app/cli/progress_line.h"
#include "app/cli/report.h"
#include "core/diagnosis/checked_tuning.h"
#include "core/metrics/verdict.h"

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

Examination diagnose_source(const Source& source, const Invocation& invocation) {
  const Experiment experiment = prepare(source);
  print_notices(experiment, invocation);
  refuse_to_replace_log(invocation, *experiment.log);
  const auto before = compute_run(experiment);
  print_notices(before->notices, invocation);
  FaultReport report = find_faults(experiment, ProgressLine("Testing causes", invocation.err).progress());
  return examine(source, {}, before, std::move(report));
}

Json examination_json(const Examination& examination) {
  const FaultReport& report = examination.report;
  const Run& before = *examination.before;
  const Run& after = *examination.after;
  Json json = {{"headline", report.headline()},
               {"findings", findings_json(report.findings, before.log())},
               {"tested", Json::array()},
               {"cannot_tell", report.limits},
               {"test_drive", test_drive_json(examination)},
               {"before", summary_json(before)},
               {"after", summary_json(after)}};
  for (const auto& [a, b] : report.tested) json["tested"].push_back(Json::array({a, b}));
  put_verdict(json["before"], verdict_with(before, report.findings));
  put_verdict(json["after"], verdict_with(after, not_mended(report)));
  put_own_estimates(json, examination.estimates, after.log());
  put_own_estimates(json["before"], review_own_estimates(before), before.log());
  put_own_estimates(json["after"], examination.estimates, after.log());
  return json;
}

Json diagnosis_json(std::span<const Examination> recordings, const CombinedExamination* combined) {
  if (combined == nullptr) return examination_json(recordings.front());
  Json json = examination_json(combined->robot);
  json["values"] = combined_json(combined->diagnosis);
  for (const Examination& recording : recordings) {
    json["recordings"].push_back({{"name", recording.before->log().name}});
    json["recordings"].back().update(examination_json(recording));
  }
  return json;
}

void print_diagnosis(std::span<const Examination> recordings, const CombinedExamination* combined,
                     std::ostream& out) {
  for (const Examination& recording : recordings) {
    if (combined != nullptr) out << "== " << recording_title(recording.before->log()) << "\n\n";
    print_report(recording.report, *recording.before, *recording.after, out);
    print_own_estimates(recording.estimates, out);
    if (combined != nullptr) out << '\n';
  }
  if (combined == nullptr) return print_test_drive(recordings.front(), out);
  out << "== All " << recordings.size() << " recordings\n\n";
  print_combined(recordings, combined->diagnosis, out);
  print_paragraph(combined->diagnosis.report.headline(), "", out);
  print_findings(combined->diagnosis.report.findings, out << '\n');
  print_test_drive(combined->robot, out);
}

int run_diagnosis(const Invocation& invocation) {
  std::vector<Source> sources;
  for (std::size_t i = 0; i < invocation.operands.size(); ++i) sources.push_back(open_operand(invocation, i));
  refuse_the_same_log_twice(sources);
  std::vector<Examination> recordings;
  recordings.reserve(sources.size());
  for (const Source& source : sources) recordings.push_back(diagnose_source(source, invocation));
  const std::unique_ptr<const CombinedExamination> combined =
      sources.size() > 1 ? std::make_unique<CombinedExamination>(examine_together(sources, recordings))
                         : nullptr;

  const auto& options = invocation.options;
  if (options.contains("json")) {
    print_json(diagnosis_json(recordings, combined.get()), invocation.out);
  } else {
    print_diagnosis(recordings, combined.get(), invocation.out);
  }
  write_examination(invocation, recordings, combined.get());
  if (options.contains("to")) {
    const Examination& robot = combined ? combined->robot : recordings.front();
    write_scenario(scenario_of(sources[combined ? combined->diagnosis.latest : 0], robot.changes,
                               robot.before->experiment.traits),
                   options["to"].as<std::string>());
  }
  return 0;
}

}  // namespace

Command diagnose_command() {
  return {"diagnose", "SOURCE...", "Tests what is wrong with a robot or its logs, worst first.",
          [](boost::program_options::options_description& options) {
            options.add_options()("to", boost::program_options::value<std::string>()->value_name("FILE.ini"),
                                  "save a scenario file with the sure fixes");
            add_examination_options(options);
            add_like_option(options);
            add_json_option(options);
          },
          run_diagnosis};
}

}  // namespace slamscope
