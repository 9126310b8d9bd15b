#include "core/io/export/exports.h"

#include <algorithm>
#include <cmath>
#include <initializer_list>
#include <set>

#include "core/experiment/setup.h"
#include "core/io/export/run_files.h"
#include "core/io/grids/map_files.h"
#include "core/io/scenarios/scenario_text.h"
#include "core/io/text/stamp.h"
#include "core/io/text/text_cells.h"
#include "core/log/streams.h"
#include "core/metrics/occupancy.h"
#include "core/parameters/keys.h"
#include "core/parameters/learned.h"
#include "core/parameters/text.h"
#include "core/run/keyframes/final_path.h"

namespace slamscope {
namespace {

void append_export_row(std::string& text, const std::string& first, char separator,
                       const std::vector<double>& values) {
  text += first;
  for (const double value : values) text.append(1, separator).append(format_number(value));
  text += '\n';
}

/// "x,y,cov_x_x,cov_x_y,cov_y_y": the values, then the upper triangle of their covariance.
std::vector<std::string> gaussian_columns(const std::vector<std::string>& names) {
  std::vector<std::string> columns = names;
  for (std::size_t i = 0; i < names.size(); ++i) {
    for (std::size_t j = i; j < names.size(); ++j) columns.push_back("cov_" + names[i] + "_" + names[j]);
  }
  return columns;
}

std::vector<double> gaussian_values(const Vector3& mean, const Matrix3& covariance, int size) {
  std::vector<double> values(mean.data(), mean.data() + size);
  for (int i = 0; i < size; ++i) {
    for (int j = i; j < size; ++j) values.push_back(covariance(i, j));
  }
  return values;
}

std::vector<std::string> landmark_columns(LandmarkKind kind) {
  if (kind == LandmarkKind::wall) return {"r", "alpha"};
  if (landmark_size(kind) == 3) return {"x", "y", "theta"};
  return {"x", "y"};
}

/// A map of several kinds has the columns of each, empty where they do not apply, and then `kind`.
std::string landmarks_csv(const Run& run) {
  std::set<LandmarkKind> kinds;
  for (const LandmarkEstimate& landmark : run.last.landmarks) kinds.insert(run.kind_of(landmark));
  if (kinds.empty()) kinds.insert(run.landmark_kind);
  std::vector<std::string> header;
  for (const LandmarkKind kind : kinds) {
    for (const std::string& column : gaussian_columns(landmark_columns(kind))) {
      if (std::ranges::count(header, column) == 0) header.push_back(column);
    }
  }
  std::stable_partition(header.begin(), header.end(),
                        [](const std::string& column) { return !column.starts_with("cov_"); });

  std::string text = "id," + join(header, ",") + (kinds.size() > 1 ? ",kind\n" : "\n");
  for (const LandmarkEstimate& landmark : run.last.landmarks) {
    if (!landmark.confirmed) continue;
    const LandmarkKind kind = run.kind_of(landmark);
    const std::vector<std::string> columns = gaussian_columns(landmark_columns(kind));
    const std::vector<double> values =
        gaussian_values(landmark.value, landmark.covariance, landmark_size(kind));
    text += cell_from_text(run.last.name_of(landmark.id));
    for (const std::string& column : header) {
      const auto own = std::ranges::find(columns, column);
      text += "," + (own == columns.end() ? "" : format_number(values[own - columns.begin()]));
    }
    text += kinds.size() > 1 ? "," + std::string(describe(kind)) + "\n" : "\n";
  }
  return text;
}

std::string learned_csv(const Run& run) {
  std::string text = "time";
  std::vector<std::ptrdiff_t> rows;
  for (const LearnedEstimate& learned : run.last.learned) {
    text += "," + learned.parameter + ",sigma_" + learned.parameter;
    rows.push_back(learned_row(learned.parameter));
  }
  text += '\n';
  for (std::size_t i = 0; i < run.calibration.size(); ++i) {
    std::vector<double> values;
    for (const std::ptrdiff_t row : rows)
      values.insert(values.end(), {run.calibration[i].value[row], run.calibration[i].sigma[row]});
    append_export_row(text, format_time(run.log().time_origin, run.log().frames[i].time), ',', values);
  }
  return text;
}

void append_pose_row(std::string& text, const Log& log, double time, const Pose& pose) {
  append_export_row(text, format_time(log.time_origin, time), ',', {pose.x(), pose.y(), pose.z()});
}

constexpr const char* path_header = "time,x,y,theta\n";

std::string smoothed_csv(const Log& log, std::span<const Pose> path) {
  std::string text = path_header;
  for (std::size_t i = 0; i < path.size(); ++i) append_pose_row(text, log, log.frames[i].time, path[i]);
  return text;
}

/// A row for each scan, under the scan's own stamp, which a delay does not move.
std::string final_csv(const Run& run, std::span<const Pose> path) {
  std::string text = path_header;
  for (std::size_t i = 0; i < path.size(); ++i) {
    const Frame& frame = run.log().frames[i];
    if (!frame.scan) continue;
    const double delay = run.setup().sensor(frame.scan->stream).parameters[key::sensor::delay];
    append_pose_row(text, run.log(), delay == 0 ? frame.time : std::round((frame.time + delay) * 1e9) / 1e9,
                    path[i]);
  }
  return text;
}

}  // namespace

std::vector<OutputFile> run_files(const Run& run, const Scenario& scenario,
                                  const std::filesystem::path& folder, std::span<const Pose> smoothed) {
  std::string csv = "time," + join(gaussian_columns({"x", "y", "theta"}), ",") + '\n';
  std::string tum;
  for (std::size_t i = 0; i < run.frames.size(); ++i) {
    const std::string time = format_time(run.log().time_origin, run.log().frames[i].time);
    const Pose& pose = run.frames[i].pose;
    append_export_row(csv, time, ',', gaussian_values(pose, run.frames[i].covariance, 3));
    // Tools that read TUM files want rising stamps, so frames that share a time give their last pose.
    if (i + 1 < run.frames.size() && time == format_time(run.log().time_origin, run.log().frames[i + 1].time))
      continue;
    append_export_row(tum, time, ' ',
                      {pose.x(), pose.y(), 0, 0, 0, std::sin(pose.z() / 2), std::cos(pose.z() / 2)});
  }
  std::vector<OutputFile> files = {
      {"trajectory.csv", std::move(csv)},
      {"trajectory.tum", std::move(tum)},
      {"landmarks.csv", landmarks_csv(run)},
      {"learned.csv", run.last.learned.empty() ? std::nullopt : std::optional(learned_csv(run))},
      {"smoothed.csv", smoothed.empty() ? std::nullopt : std::optional(smoothed_csv(run.log(), smoothed))},
      {"scenario.ini", format_scenario(scenario, folder)}};
  // Without scans, a map that is in the folder may be the user's own, and stays.
  const std::vector<Pose> path = final_path(run);
  if (const OccupancyGrid grid = occupancy_of(run, path); !grid.cells.empty()) {
    files.insert(files.end(), {{"final.csv", final_csv(run, path)},
                               {"map.pgm", map_pgm(grid)},
                               {"map.yaml", map_yaml(grid, "map.pgm")}});
  }
  return files;
}

void export_run(const Run& run, const Scenario& scenario, const std::filesystem::path& folder) {
  export_run(run, scenario, folder, {});
}

void export_run(const Run& run, const Scenario& scenario, const std::filesystem::path& folder,
                std::span<const Pose> smoothed) {
  write_folder(folder, run_files(run, scenario, folder, smoothed), run.log().files);
}

}  // namespace slamscope
