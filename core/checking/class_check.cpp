#include "core/checking/class_check.h"

#include <mutex>

#include "core/checking/path/path_check.h"
#include "core/checking/stages/trace_check.h"
#include "core/io/files/log_files.h"
#include "core/io/text/text_cells.h"
#include "core/parameters/text.h"
#include "core/platform/input_error.h"
#include "core/platform/parallel.h"

namespace slamscope::checking {
namespace {

void gather_files(const std::filesystem::path& folder, int depth, std::vector<std::filesystem::path>& files) {
  constexpr int deepest = 8;
  for (const std::filesystem::path& entry : entries_of(folder)) {
    std::error_code error;
    if (std::filesystem::is_directory(entry, error) && depth < deepest &&
        !std::filesystem::is_symlink(entry, error)) {
      gather_files(entry, depth + 1, files);
    } else {
      files.push_back(entry);
    }
  }
}

}  // namespace

CheckReport check_file(const Experiment& experiment, const std::filesystem::path& file,
                       const Progress& progress) {
  if (traces::is_trace_file(file)) return check_trace(experiment, traces::read_trace(file), progress).report;
  static std::mutex reading;  // a .mat file is read by a child process, one at a time
  std::unique_lock lock(reading);
  const EstimateTable estimate = read_estimate(file, experiment.log->time_origin);
  lock.unlock();
  return check_filter(experiment, estimate, progress);
}

std::vector<std::filesystem::path> files_handed_in(const std::filesystem::path& folder) {
  std::vector<std::filesystem::path> files;
  gather_files(folder, 0, files);
  if (files.empty()) throw InputError(folder.string() + ": there are no traces or paths in this folder");
  return files;
}

std::vector<CheckedFile> check_class(const Experiment& experiment, const std::filesystem::path& folder,
                                     const std::vector<std::filesystem::path>& files,
                                     const Progress& progress) {
  std::vector<CheckedFile> checked(files.size());
  parallel_for(files.size(), 0, progress, [&](std::size_t i, const Progress& stop) {
    checked[i].name = files[i].lexically_relative(folder).string();
    try {
      checked[i].report = check_file(experiment, files[i], stop);
      checked[i].report->rows = std::vector<ComparedRow>();
    } catch (const Cancelled&) {
      throw;
    } catch (const std::exception& error) {
      checked[i].error = error.what();
    }
  });
  return checked;
}

std::string class_csv(const std::vector<CheckedFile>& files) {
  std::string csv = "file,verdict,mistakes,place,first_divergent_frame,largest_gap,explanation";
  for (const Stage stage : all_stages) csv.append(",").append(info_of(stage).name);
  csv += '\n';
  for (const CheckedFile& file : files) {
    std::vector<std::string> cells = {cell_from_text(file.name), "unreadable", "", "", "", "",
                                      cell_from_text(file.error)};
    if (const std::optional<CheckReport>& report = file.report) {
      cells = {cells[0],
               std::string(name_of(report->ruling)),
               quoted_cell(join(report->mistakes, " ")),
               report->place,
               report->first_divergent_frame ? std::to_string(*report->first_divergent_frame) : "",
               report->largest_gap ? format_number(*report->largest_gap, 3) : "",
               cell_from_text(report->explanation)};
    }
    for (std::size_t i = 0; i < all_stages.size(); ++i)
      cells.emplace_back(file.report && !file.report->stages.empty() ? name_of(file.report->stages[i].status)
                                                                     : "");
    csv += join(cells, ",") + '\n';
  }
  return csv;
}

}  // namespace slamscope::checking
