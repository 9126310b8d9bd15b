#include <ostream>

#include <nlohmann/json.hpp>

#include "app/cli/command_line.h"
#include "app/cli/report.h"
#include "core/metrics/monte_carlo.h"
#include "core/metrics/stream_figures.h"
#include "core/parameters/text.h"
#include "core/platform/atomic_file.h"
#include "core/platform/file_endings.h"
#include "core/platform/input_error.h"

namespace slamscope {
namespace {

Json study_json(const Study& study) {
  double frames = 0;
  Point position = Point::Zero();
  Point heading = Point::Zero();
  for (const Trial& trial : study.trials) {
    if (trial.failure) continue;
    frames += static_cast<double>(trial.summary.frames);
    position += trial.summary.final_pose.head<2>();
    heading += direction(trial.summary.final_pose.z());
  }
  const auto finished = static_cast<double>(study.trials.size() - study.failures());
  Json json = {{"trials", study.trials.size()},
               {"first_seed", study.trials.front().seed},
               {"failed", study.failures()}};
  json["frames"] = frames / finished;
  json["final_pose"] = finished > 0 ? Json{position.x() / finished, position.y() / finished,
                                           std::atan2(heading.y(), heading.x())}
                                    : Json();
  Json confidence = Json::object();
  for (const Metric& metric : metrics()) {
    const auto statistic = study.statistic(metric);
    put_metric(json, metric, statistic ? Json(statistic->mean) : Json());
    if (statistic && statistic->count > 1)
      confidence[metric.key] = {statistic->confidence.low, statistic->confidence.high};
  }
  put_streams(json, average_streams(study));
  json["nees_band"] = study.share_in_band ? Json{study.nees_band.low, study.nees_band.high} : Json();
  json["nees_share_in_band"] = study.share_in_band ? Json(*study.share_in_band) : Json();
  json["confidence_95"] = confidence;
  return json;
}

void print_study(const Study& study, std::ostream& out) {
  out << study.trials.size() << " trials, seeds " << study.trials.front().seed << " to "
      << study.trials.back().seed << "\n\n";
  std::vector<std::vector<std::string>> rows = {{"", "mean", "95% interval", "deviation"}};
  for (const Metric& metric : metrics()) {
    const auto statistic = study.statistic(metric);
    if (!statistic) continue;
    const std::string interval =
        format_figure(statistic->confidence.low) + " to " + format_figure(statistic->confidence.high);
    rows.push_back({metric.label, format_figure(statistic->mean, metric.unit),
                    statistic->count > 1 ? interval : "-", format_figure(statistic->deviation)});
  }
  print_table(rows, out);
  if (const auto streams = stream_rows(average_streams(study)); !streams.empty())
    print_table(streams, out << '\n');
  if (!study.share_in_band) return;
  out << "\nThe average NEES is inside its 95% band, " << format_number(study.nees_band.low, 3) << " to "
      << format_number(study.nees_band.high, 3) << ", on " << format_number(100 * *study.share_in_band, 3)
      << "% of the frames.\n";
}

/// Returns whether any trial finished.
bool report_failures(const Study& study, std::ostream& err) {
  const auto first = std::find_if(study.trials.begin(), study.trials.end(),
                                  [](const Trial& trial) { return trial.failure.has_value(); });
  if (first == study.trials.end()) return true;
  err << "note: " << study.failures() << " trials stopped early and are left out of the averages. Seed "
      << first->seed << " stopped at frame " << first->failure->frame << ": " << first->failure->reason
      << '\n';
  return study.failures() < study.trials.size();
}

/// NAME=LOW:HIGH:COUNT, or NAME=A,B,C
std::pair<std::string, std::vector<double>> parse_sweep(const std::string& text) {
  const std::size_t equals = text.find('=');
  const auto refuse = [&] {
    return InputError("--sweep is " + in_quotes(text) + "; expected NAME=LOW:HIGH:COUNT or NAME=A,B,C");
  };
  if (equals == std::string::npos) throw refuse();
  const ParameterSpec& spec = parameter(text.substr(0, equals));
  std::vector<double> values;
  for (const std::string_view word : split(std::string_view(text).substr(equals + 1), ":,")) {
    const bool is_count = values.size() == 2 && text.find(':') != std::string::npos;
    Parameters checked;
    if (!is_count) checked.set(spec.name, word);
    values.push_back(is_count ? parse_number(word).value_or(0) : checked.number(spec.name));
  }
  if (values.empty()) throw refuse();
  if (text.find(':') == std::string::npos) return {spec.name, values};
  if (values.size() != 3 || values[2] < 1 || values[2] > 1000) throw refuse();
  return {spec.name, spread_values(spec, {values[0], values[1]}, static_cast<int>(values[2]))};
}

int run_monte_carlo(const Invocation& invocation) {
  const auto& options = invocation.options;
  const Source source = open_source(invocation.operands[0], invocation.parameters);
  const Experiment experiment = prepare(source);
  print_notices(experiment, invocation);
  if (options.contains("csv")) refuse_to_replace(experiment.log->files, options["csv"].as<std::string>());
  if (options.contains("csv")) refuse_other_format(options["csv"].as<std::string>(), ".csv");
  const StudyOptions study_options{options["trials"].as<int>(), options["threads"].as<int>()};
  if (study_options.threads < 0 || study_options.threads > 1024)
    throw InputError("--threads must be from 0 to 1024");

  const bool sweeps = options.contains("sweep");
  const auto [name, values] = sweeps ? parse_sweep(options["sweep"].as<std::string>())
                                     : std::pair<std::string, std::vector<double>>();
  const Sweep sweep = run_sweep(source, {}, name, values, study_options);

  bool any_finished = false;
  Json points = Json::array();
  for (std::size_t i = 0; i < sweep.studies.size(); ++i) {
    any_finished |= report_failures(sweep.studies[i], invocation.err);
    if (options.contains("json")) {
      points.push_back(study_json(sweep.studies[i]));
      if (sweeps)
        points.back()["value"] = parameter(name).choices.empty() ? Json(values[i]) : Json(sweep.text(i));
    } else {
      if (sweeps) invocation.out << (i > 0 ? "\n" : "") << sweep.parameter << " = " << sweep.text(i) << ": ";
      print_study(sweep.studies[i], invocation.out);
    }
  }
  if (options.contains("json"))
    print_json(sweeps ? Json{{"parameter", sweep.parameter}, {"sweep", points}} : points[0], invocation.out);
  if (options.contains("csv")) write_atomically(options["csv"].as<std::string>(), to_csv(sweep));
  return any_finished ? 0 : exit_filter_failed;
}

}  // namespace

Command montecarlo_command() {
  return {"montecarlo", "SCENARIO", "Repeats a scenario with new random noise, and averages the results.",
          [](boost::program_options::options_description& options) {
            using boost::program_options::value;
            options.add_options()(
                "trials", value<int>()->default_value(100)->value_name("N"),
                "trial i has the seed sim.seed + i, so --sim.seed splits a study into ranges");
            options.add_options()("threads", value<int>()->default_value(0)->value_name("N"),
                                  "0 for all cores; the result is the same");
            options.add_options()("sweep", value<std::string>()->value_name("NAME=LOW:HIGH:COUNT"),
                                  "repeat the study over a parameter's values; or NAME=A,B,C");
            options.add_options()("csv", value<std::string>()->value_name("FILE"), "write one row per trial");
            add_json_option(options);
          },
          run_monte_carlo};
}

}  // namespace slamscope
