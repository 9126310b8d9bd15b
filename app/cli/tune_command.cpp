#include <ostream>

#include <nlohmann/json.hpp>

#include "app/cli/command_line.h"
#include "app/cli/report.h"
#include "core/analysis/diagnosis.h"
#include "core/analysis/tuning.h"
#include "core/io/atomic_file.h"
#include "core/log/input_error.h"
#include "core/parameters/text.h"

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

void print_tuning_as_json(const Tuning& tuning, const TuningOptions& options, std::ostream& out) {
  Json json = {{"objective", options.objective == Objective::truth ? "truth" : "innovation"},
               {"evaluations", tuning.evaluations}};
  for (const auto& [name, value] : tuning.fitted)
    json["parameters"][name] = tuning.after->parameters().number(name);
  json["before"] = summary_json(*tuning.before);
  json["before"]["cost"] = tuning.cost_before;
  json["after"] = summary_json(*tuning.after);
  json["after"]["cost"] = tuning.cost_after;
  if (options.fraction < 1) json["held_out"] = summary_json(*tuning.after, held_out(*tuning.after, options));
  json["diagnosis_from_innovations"] = diagnose(*tuning.after, false).explanation;
  print_json(json, out);
}

void print_tuning(const Tuning& tuning, const TuningOptions& options, std::ostream& out) {
  std::vector<std::vector<std::string>> rows = {{"", "before", "after"}};
  for (const auto& [name, value] : tuning.fitted) {
    const std::string& unit = parameter(name).unit;
    rows.push_back({name, format_figure(tuning.before->parameters().number(name), unit),
                    format_figure(tuning.after->parameters().number(name), unit)});
  }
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
  const Diagnosis diagnosis = diagnose(*tuning.after, options.objective == Objective::truth);
  out << "\nNow " << describe(diagnosis.verdict) << ". " << diagnosis.explanation << '\n';
}

int run_tuning(const Invocation& invocation) {
  const Source source = open_source(invocation.operands[0], invocation.parameters);
  const Experiment experiment = prepare(source);
  print_notices(experiment, invocation);
  if (invocation.options.contains("to"))
    refuse_to_replace(experiment.log->files, invocation.options["to"].as<std::string>());
  const TuningOptions options = tuning_options(invocation, experiment);
  const Tuning tuning = tune(experiment, options);
  print_notices(tuning.after->notices, invocation);
  (invocation.options.contains("json") ? print_tuning_as_json : print_tuning)(tuning, options,
                                                                              invocation.out);
  if (tuning.after->failure) {
    invocation.err << "slamscope: no values were found with which the filter finishes: "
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
            options.add_options()("objective", value<std::string>()->value_name("NAME"),
                                  "truth (the default where there is any) or innovation");
            options.add_options()("fit", value<std::string>()->value_name("A,B"),
                                  "the parameters to fit; by default all the noise");
            options.add_options()("fraction", value<double>()->default_value(1)->value_name("F"),
                                  "fit on this first part of the log, and also score the rest");
            options.add_options()("to", value<std::string>()->value_name("FILE.ini"),
                                  "save the result as a scenario file");
            add_json_option(options);
          },
          run_tuning};
}

}  // namespace slamscope
