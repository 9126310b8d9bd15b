#include <chrono>
#include <ostream>

#include <nlohmann/json.hpp>

#include "app/cli/command_line.h"
#include "app/cli/examination_output.h"
#include "app/cli/open_operand.h"
#include "app/cli/report.h"
#include "core/io/export/exports.h"
#include "core/metrics/verdict.h"
#include "core/parameters/keys.h"
#include "core/parameters/text.h"
#include "core/smoothing/smoother.h"

namespace slamscope {
namespace {

void print_summary(const Run& run, std::ostream& out) {
  const Summary summary = summarize(run);
  const Diagnosis diagnosis = diagnose(run);
  std::vector<std::vector<std::string>> rows = {
      {"Source", run.log().name + " (" + run.log().format + ")"},
      {"Filter", run.parameters().text(key::filter::task) + ", " + run.parameters().text(key::filter::kind)},
      {"Frames", std::to_string(summary.frames)},
      {"Final pose", format_figure(summary.final_pose.x(), "m") + ", " +
                         format_figure(summary.final_pose.y(), "m") + ", " +
                         format_figure(summary.final_pose.z(), "rad")}};
  for (const Metric& metric : metrics()) {
    if (const auto value = metric.of(summary))
      rows.push_back({metric.label, format_figure(value, metric.unit)});
  }
  for (const auto& row : stream_rows(summary)) rows.push_back(row);
  rows.push_back({"Verdict", std::string(describe(diagnosis.verdict))});
  print_table(rows, out);
  print_verdict("", diagnosis, out << '\n');
}

void print_landmark_errors(const Run& run, std::ostream& out) {
  std::vector<std::vector<std::string>> rows = {{"Landmark", "Error", "Angle error"}};
  for (const LandmarkError& error : landmark_errors(run, run.last)) {
    rows.push_back(
        {run.last.name_of(error.id), format_figure(error.distance, "m"), format_figure(error.angle, "rad")});
  }
  out << '\n';
  print_table(rows, out);
}

Json landmark_errors_json(const Run& run) {
  Json errors = Json::array();
  for (const LandmarkError& error : landmark_errors(run, run.last)) {
    errors.push_back({{"id", error.id},
                      {"name", run.last.name_of(error.id)},
                      {"distance", error.distance},
                      {"angle", error.angle ? Json(*error.angle) : Json()}});
  }
  return errors;
}

/// The figures that a smoothed path and map have too.
bool is_error_figure(const Metric& metric) {
  const std::string_view key = metric.key;
  return key.ends_with("rmse") || key.find("error") != std::string_view::npos || key == "gps_aligned_median";
}

Json smoothed_json(const Smoothed& smoothed) {
  const Pose& last = smoothed.path.back();
  Json json = {{"chi2", smoothed.chi2},
               {"degrees_of_freedom", smoothed.degrees_of_freedom},
               {"final_pose", {last.x(), last.y(), last.z()}}};
  for (const Metric& metric : metrics()) {
    if (is_error_figure(metric))
      json[metric.key] = metric.of(smoothed.summary) ? Json(*metric.of(smoothed.summary)) : Json();
  }
  json.update({{"gap_rmse", smoothed.gap_rmse},
               {"converged", smoothed.converged},
               {"iterations", smoothed.iterations},
               {"outliers", smoothed.outliers},
               {"notes", smoothed.notes}});
  return json;
}

void print_smoothed(const Run& run, const Smoothed& smoothed, std::ostream& out) {
  const Summary filtered = summarize(run);
  const auto pose_text = [](const Pose& pose) {
    return format_figure(pose.x(), "m") + ", " + format_figure(pose.y(), "m") + ", " +
           format_figure(pose.z(), "rad");
  };
  std::vector<std::vector<std::string>> rows = {
      {"", "filter", "smoother"},
      {"Final pose", pose_text(filtered.final_pose), pose_text(smoothed.path.back())}};
  for (const Metric& metric : metrics()) {
    if (is_error_figure(metric) && metric.of(filtered))
      rows.push_back({metric.label, format_figure(metric.of(filtered), metric.unit),
                      format_figure(metric.of(smoothed.summary), metric.unit)});
  }
  out << '\n';
  print_table(rows, out);
  out << "\nThe two paths are " << format_figure(smoothed.gap_rmse, "m")
      << " apart (RMS). The smoother's χ² is " << format_number(smoothed.chi2, 6) << ", and should be about "
      << smoothed.degrees_of_freedom << ".\n";
}

int run_filter(const Invocation& invocation) {
  const auto start = std::chrono::steady_clock::now();
  const Source source = open_operand(invocation);
  const Experiment experiment = prepare(source);
  print_notices(experiment, invocation);
  const auto run = compute_run(experiment);
  const double seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  print_notices(run->notices, invocation);

  const auto& options = invocation.options;
  std::optional<Smoothed> smoothed;
  if (options.contains("smooth") && !run->frames.empty()) {
    smoothed = smooth(*run, ProgressLine("Smoothing", invocation.err).progress());
    print_notices(smoothed->notes, invocation);
  }
  if (options.contains("out"))
    export_run(*run, scenario_of(source, {}, experiment.traits), options["out"].as<std::string>(),
               smoothed ? smoothed->path : std::vector<Pose>());
  if (options.contains("json")) {
    Json json = summary_json(*run);
    put_own_estimates(json, review_own_estimates(*run), run->log());
    if (options.contains("landmarks")) json["landmark_errors"] = landmark_errors_json(*run);
    if (options.contains("smooth")) json["smoothed"] = smoothed ? smoothed_json(*smoothed) : Json();
    if (options.contains("timing")) json["seconds"] = seconds;
    print_json(json, invocation.out);
  } else {
    print_summary(*run, invocation.out);
    print_own_estimates(review_own_estimates(*run), invocation.out);
    if (smoothed) print_smoothed(*run, *smoothed, invocation.out);
    if (options.contains("landmarks")) print_landmark_errors(*run, invocation.out);
    if (options.contains("timing"))
      invocation.out << "\nRead and filtered in " << format_number(seconds, 3) << " s.\n";
  }
  if (!run->failure) return 0;
  invocation.err << "slamscope: the filter stopped at frame " << run->failure->frame << ": "
                 << run->failure->reason << '\n';
  return exit_filter_failed;
}

}  // namespace

Command run_command() {
  return {
      "run", "SOURCE", "Runs the filter and prints a summary.",
      [](boost::program_options::options_description& options) {
        add_json_option(options);
        add_like_option(options);
        options.add_options()(
            "out", boost::program_options::value<std::string>()->value_name("DIR"),
            "write the trajectory, the landmarks, the scenario file and, from scans, an occupancy map there");
        options.add_options()("landmarks", "also list each landmark's error");
        options.add_options()("smooth", "also solve for the best path and map, given the whole log");
        options.add_options()("timing", "also print the wall time");
      },
      run_filter};
}

}  // namespace slamscope
