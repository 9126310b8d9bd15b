#include "core/io/export/exports.h"

#include <cmath>
#include <initializer_list>

#include "core/io/text/stamp.h"
#include "core/io/text/text_cells.h"
#include "core/parameters/text.h"
#include "core/platform/atomic_file.h"
#include "core/platform/input_error.h"

namespace slamscope {
namespace {

void append_export_row(std::string& text, const std::string& first, char separator,
                       const std::vector<double>& values) {
  text += first;
  for (const double value : values) text.append(1, separator).append(format_number(value));
  text += '\n';
}

/// "x,y,cov_x_x,cov_x_y,cov_y_y": the values, then the upper triangle of their covariance.
std::string gaussian_header(const std::vector<std::string>& names) {
  std::vector<std::string> columns = names;
  for (std::size_t i = 0; i < names.size(); ++i) {
    for (std::size_t j = i; j < names.size(); ++j) columns.push_back("cov_" + names[i] + "_" + names[j]);
  }
  return join(columns, ",") + '\n';
}

std::vector<double> gaussian_values(const Vector3& mean, const Matrix3& covariance, int size) {
  std::vector<double> values(mean.data(), mean.data() + size);
  for (int i = 0; i < size; ++i) {
    for (int j = i; j < size; ++j) values.push_back(covariance(i, j));
  }
  return values;
}

std::string landmarks_csv(const Run& run) {
  std::vector<std::string> names = {"x", "y"};
  if (run.landmark_kind == LandmarkKind::tag) names.emplace_back("theta");
  if (run.landmark_kind == LandmarkKind::wall) names = {"r", "alpha"};
  std::string text = "id," + gaussian_header(names);
  for (const LandmarkEstimate& landmark : run.last.landmarks) {
    if (!landmark.confirmed) continue;
    append_export_row(text, cell_from_text(run.last.name_of(landmark.id)), ',',
                      gaussian_values(landmark.value, landmark.covariance, landmark_size(run.landmark_kind)));
  }
  return text;
}

}  // namespace

void export_run(const Run& run, const Scenario& scenario, const std::filesystem::path& folder) {
  for (const char* name : {"trajectory.csv", "trajectory.tum", "landmarks.csv", "scenario.ini"}) {
    refuse_to_replace(run.log().files, folder / name);
  }
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error) throw InputError("cannot write to " + folder.string() + ": " + error.message());

  std::string csv = "time," + gaussian_header({"x", "y", "theta"});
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
  write_atomically(folder / "trajectory.csv", csv);
  write_atomically(folder / "trajectory.tum", tum);
  write_atomically(folder / "landmarks.csv", landmarks_csv(run));
  write_scenario(scenario, folder / "scenario.ini");
}

}  // namespace slamscope
