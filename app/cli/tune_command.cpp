#include <ostream>

#include <nlohmann/json.hpp>

#include "app/cli/command_line.h"
#include "app/cli/open_operand.h"
#include "app/cli/progress_line.h"
#include "app/cli/report.h"
#include "core/diagnosis/checked_tuning.h"
#include "core/parameters/text.h"
#include "core/platform/atomic_file.h"
#include "core/platform/input_error.h"

namespace slamscope {
namespace {

TuningOptions tuning_options(const Invocation& invocation, const Experiment& experiment) {
  TuningOptions tuning{.objective = default_objective(experiment),
                       .fraction = invocation.options["fraction"].as<double>()};
  if (invocation.options.contains("objective")) {
    const auto& name = invocation.options["objective"].as<std::string>();
    if (name != "truth" && name != "innovation")
      throw InputError("--objective is " + in_quotes(name) + "; expected truth or innovation");
    tuning.objective = name == "truth" ? Objective::truth : Objective::innovation;
  }
  if (invocation.options.contains("fit")) {
    for (const std::string_view name : split(invocation.options["fit"].as<std::string>(), ", "))
      tuning.parameters.emplace_back(name);
  }
  return tuning;
}

FrameRange held_out(const Run& run, const TuningOptions& options) {
  return {.begin = static_cast<std::size_t>(
              std::ceil(options.fraction * static_cast<double>(run.log().frames.size())))};
}

void print_tuning_as_json(const CheckedTuning& checked, const TuningOptions& options, std::ostream& out) {
  const Tuning& tuning = checked.tuning;
  Json json = {{"objective", options.objective == Objective::truth ? "truth" : "innovation"},
               {"evaluations", tuning.evaluations}};
  json["parameters"] = parameters_json(tuning.fitted);
  json["before"] = summary_json(*tuning.before);
  json["before"]["cost"] = tuning.cost_before;
  json["after"] = summary_json(*tuning.after);
  json["after"]["cost"] = tuning.cost_after;
  if (options.fraction < 1) json["held_out"] = summary_json(*tuning.after, held_out(*tuning.after, options));
  put_verdict(json["before"], checked.verdict_before);
  put_verdict(json["after"], checked.verdict);
  json["diagnosis_from_innovations"] =
      with_hidden_faults(diagnose(*tuning.after, false), checked.hidden).explanation;
  json["applied"] = findings_json(checked.applied, tuning.before->log());
  json["left"] = findings_json(checked.left, tuning.before->log());
  json["cannot_tell"] = checked.limits;
  json["hidden"] = findings_json(checked.hidden, tuning.before->log());
  print_json(json, out);
}

std::string value_in(const Run& run, const std::string& name) {
  const ParameterSpec& spec = parameter(name);
  return spec.type == ParameterType::number ? format_figure(run.parameters().number(name), spec.unit)
                                            : run.parameters().text(name);
}

void print_tuning(const CheckedTuning& checked, const TuningOptions& options, std::ostream& out) {
  const Tuning& tuning = checked.tuning;
  if (!checked.applied.empty()) out << "Applied:\n\n";
  print_findings(checked.applied, out);
  if (!checked.left.empty()) out << "Left as it is:\n\n";
  print_findings(checked.left, out);
  for (const std::string& limit : checked.limits) {
    print_paragraph(limit, "", out);
    out << '\n';
  }
  std::vector<std::vector<std::string>> rows = {{"", "before", "after"}};
  for (const auto& [name, value] : tuning.fitted)
    rows.push_back({name, value_in(*tuning.before, name), value_in(*tuning.after, name)});
  rows.emplace_back();
  rows.push_back({"Cost", format_figure(tuning.cost_before), format_figure(tuning.cost_after)});
  const Summary before = summarize(*tuning.before);
  const Summary after = summarize(*tuning.after);
  const Summary rest = summarize(*tuning.after, held_out(*tuning.after, options));
  if (options.fraction < 1) rows.front().emplace_back("after, on the rest");
  for (const Metric& metric : metrics()) {
    if (!metric.of(before) && !metric.of(after)) continue;
    rows.push_back({metric.label, format_figure(metric.of(before), metric.unit),
                    format_figure(metric.of(after), metric.unit)});
    if (options.fraction < 1) rows.back().push_back(format_figure(metric.of(rest), metric.unit));
  }
  print_table(rows, out);
  const Diagnosis& verdict = checked.verdict;
  out << '\n';
  print_verdict((verdict.verdict == Verdict::hides_a_fault ? "This " : "Now ") +
                    std::string(describe(verdict.verdict)) + ". ",
                verdict, out);
}

int run_tuning(const Invocation& invocation) {
  const Source source = open_operand(invocation);
  const Experiment experiment = prepare(source);
  print_notices(experiment, invocation);
  if (invocation.options.contains("to"))
    refuse_to_replace(experiment.log->files, invocation.options["to"].as<std::string>());
  TuningOptions options = tuning_options(invocation, experiment);
  const CheckedTuning checked = [&] {
    ProgressLine line("Fitting", invocation.err);
    options.progress = line.progress();
    return (invocation.options.contains("calibrate") ? calibrate : tune_and_check)(experiment, options);
  }();
  const Tuning& tuning = checked.tuning;
  print_notices(tuning.after->notices, invocation);
  (invocation.options.contains("json") ? print_tuning_as_json : print_tuning)(checked, options,
                                                                              invocation.out);
  if (tuning.after->failure) {
    invocation.err << "slamscope: the filter stops early with every value that was tried: "
                   << tuning.after->failure->reason << '\n';
    return exit_filter_failed;
  }
  if (invocation.options.contains("to")) {
    write_scenario(scenario_of(source, tuning.changes, experiment.traits),
                   invocation.options["to"].as<std::string>());
  }
  return 0;
}

}  // namespace

Command tune_command() {
  return {"tune", "SOURCE", "Fits the noise parameters.",
          [](boost::program_options::options_description& options) {
            using boost::program_options::value;
            options.add_options()("calibrate",
                                  "first apply the sure fixes of diagnose, unless they raise the error "
                                  "against the log's ground truth");
            options.add_options()("objective", value<std::string>()->value_name("NAME"),
                                  "truth (the default where there is any) or innovation");
            options.add_options()("fit", value<std::string>()->value_name("A,B"),
                                  "the parameters to fit; by default all the noise");
            options.add_options()("fraction", value<double>()->default_value(1)->value_name("F"),
                                  "fit on this first part of the log, and also score the rest");
            options.add_options()("to", value<std::string>()->value_name("FILE.ini"),
                                  "save the result as a scenario file");
            add_json_option(options);
            add_like_option(options);
          },
          run_tuning};
}

}  // namespace slamscope
