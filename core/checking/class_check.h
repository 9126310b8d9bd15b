#pragma once

#include <filesystem>

#include "core/checking/report.h"

namespace slamscope::checking {

struct CheckedFile {
  std::string name;  ///< from the class's folder on
  std::optional<CheckReport> report;
  std::string error;  ///< why there is no report
};

/// A trace or a path, told by its content. Throws an InputError if it cannot be read, or does not fit the
/// log.
[[nodiscard]] CheckReport check_file(const Experiment& experiment, const std::filesystem::path& file,
                                     const Progress& progress = {});

/// The files in a folder and in its subfolders that are not hidden, by name. Throws an InputError if there
/// are none.
[[nodiscard]] std::vector<std::filesystem::path> files_handed_in(const std::filesystem::path& folder);

/// A file that cannot be read, or does not fit the log, gets an error and does not stop the others.
[[nodiscard]] std::vector<CheckedFile> check_class(const Experiment& experiment,
                                                   const std::filesystem::path& folder,
                                                   const std::vector<std::filesystem::path>& files,
                                                   const Progress& progress = {});

/// One row a file, with a column for each stage of a trace.
[[nodiscard]] std::string class_csv(const std::vector<CheckedFile>& files);

}  // namespace slamscope::checking
