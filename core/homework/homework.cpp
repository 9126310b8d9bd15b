#include "core/homework/homework.h"

#include <algorithm>

#include "core/homework/exercise.h"
#include "core/homework/recorders.h"
#include "core/io/files/embedded_files.h"
#include "core/parameters/text.h"
#include "core/platform/input_error.h"

namespace slamscope::homework {
namespace {

std::string handout(const std::string& name) {
  const auto files = embedded_files();
  const auto found = std::ranges::find(files, "homework/" + name, &EmbeddedFile::name);
  if (found == files.end()) throw InputError("there is no homework for this kind of sensor");
  return std::string(found->content);
}

std::string filled(std::string text, const Assignments& blanks) {
  for (const auto& [name, value] : blanks) {
    const std::string blank = "{" + name + "}";
    if (const std::size_t at = text.find(blank); at != std::string::npos)
      text.replace(at, blank.size(), trim(value));
  }
  return text;
}

std::string data_in_words(const Exercise& exercise) {
  std::string rows;
  for (const NamedArray& array : exercise.data) {
    std::vector<std::string> cells = array.columns;
    for (std::size_t i = 0; array.columns.empty() && i < array.values.size(); ++i)
      cells.push_back(format_number(array.values[i]));
    rows += "| `" + array.name + "` | " +
            (array.columns.empty() ? "" : std::to_string(array.rows()) + " rows of ") + join(cells, ", ") +
            " |\n";
  }
  return rows;
}

std::vector<OutputFile> files_of(const Exercise& exercise) {
  std::vector<OutputFile> files;
  const auto add = [&](const std::string& name, std::string content) {
    files.push_back({name, std::move(content)});
  };
  const std::string motion = "motion/" + exercise.motion_model;
  const std::string sensor = "sensor/" + exercise.sensor_model;
  const std::string npz = as_npz(exercise.data);
  const std::string mat = as_mat(exercise.data);
  for (const std::string folder : {"student/", "teacher/"}) {
    add(folder + "data.npz", npz);
    add(folder + "data.mat", mat);
    for (const OutputFile& recorder : recorders())
      files.push_back({folder + recorder.name, recorder.content});
    for (const char* name : {"run_ekf.py", "run_ekf.m"}) add(folder + name, handout(name));
    for (const char* name : {"ekf.py", "ekf_predict.m", "ekf_update.m", "ekf_add_landmark.m"})
      add(folder + name, handout(folder + name));
  }
  for (const std::string ending : {".py", ".m"}) {
    add("teacher/motion_model" + ending, handout(motion + ending));
    add("teacher/sensor_model" + ending, handout(sensor + ending));
  }
  for (const NamedArray& array : exercise.data) {
    if (!array.columns.empty()) add("student/" + array.name + ".csv", as_csv(array));
  }
  add("student/log.csv", exercise.students_log);
  add("teacher/log.csv", exercise.teachers_log);
  add("student/README.md", filled(handout("student/README.md"),
                                  {{"task", handout(exercise.localizes ? "localization.md" : "slam.md")},
                                   {"data", data_in_words(exercise)},
                                   {"motion", handout(motion + ".md")},
                                   {"sensor", handout(sensor + ".md")}}));
  add("teacher/README.md",
      filled(handout("teacher/README.md"),
             {{"notices", exercise.notices.empty() ? "Nothing." : join(exercise.notices, "\n")}}));
  return files;
}

}  // namespace

std::vector<std::string> write_homework(const Experiment& experiment, const std::filesystem::path& folder,
                                        const Progress& progress) {
  const Exercise exercise = exercise_of(experiment, progress);
  const std::vector<OutputFile> files = files_of(exercise);
  if (const std::vector<std::string> there = files_replaced(folder, files); !there.empty())
    throw InputError((folder / there.front()).string() + " is there already; choose another folder");
  for (const char* name : {"student", "teacher"}) {
    std::error_code error;
    std::filesystem::create_directories(folder / name, error);
    if (error) throw InputError("cannot write to " + folder.string() + ": " + error.message());
  }
  write_folder(folder, files, experiment.log->files);
  return exercise.notices;
}

}  // namespace slamscope::homework
