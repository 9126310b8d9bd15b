#include "core/io/read_log.h"

#include <algorithm>

#include "core/io/formats/freiburg.h"
#include "core/io/formats/graph.h"
#include "core/io/formats/map_table.h"
#include "core/io/formats/mrclam.h"
#include "core/io/formats/table_group.h"
#include "core/io/formats/table_log.h"
#include "core/io/formats/victoria_park.h"
#include "core/io/formats/walls.h"
#include "core/io/input_file.h"
#include "core/io/log_review.h"
#include "core/io/read_array_log.h"
#include "core/io/suggestions.h"
#include "core/parameters/text.h"

namespace slamscope {
namespace {

using Paths = std::vector<std::filesystem::path>;

bool has_keywords(const Table& head) { return is_graph(head) || is_freiburg(head); }

/// A log that is one file and is told by its content alone.
std::optional<Log> read_single_file(const LogFiles& files, const Progress& progress) {
  if (is_array_file(read_head(files.opened())))
    return read_array_log(read_arrays(files.opened(), progress), files, progress);
  const Table head = Table::peek(files.opened());
  if (is_graph(head)) return read_graph(Table::read(files.opened(), progress));
  if (is_freiburg(head)) return read_freiburg(Table::read(files.opened(), progress), files);
  return std::nullopt;
}

/// A log of several bare tables, which only their file names tell apart.
std::optional<Log> read_file_set(const LogFiles& files, const Progress& progress) {
  if (is_walls(files)) return read_walls(files, progress);
  if (is_mrclam(files)) return read_mrclam(files, progress);
  const bool raw_gps = files.opened().filename() == "GPS.txt" && is_victoria_park_text(files);
  if (!raw_gps && is_victoria_park_trees(files)) return read_victoria_park_trees(files, progress);
  if (is_victoria_park_text(files)) return read_victoria_park_text(files, progress);
  return std::nullopt;
}

Paths single_file_logs(const LogFiles& files) {
  Paths logs = files.with_extension({".mat"});
  for (const auto& file : files.with_extension({".npz"})) logs.push_back(file);
  for (const auto& file : files.text_files()) {
    if (has_keywords(Table::peek(file))) logs.push_back(file);
  }
  return logs;
}

/// For a folder without a table log: the log that it holds, or else the table that needs its columns named.
Log read_other_folder(const LogFiles& files, const Progress& progress) {
  if (const Paths logs = single_file_logs(files); !logs.empty()) {
    std::optional<Log> log = read_single_file(LogFiles(logs[0]), progress);
    if (!log) throw InputError(name_of(logs[0]) + ": this is no MAT or NumPy file, whatever its name says");
    if (log->name.empty() && logs.size() > 1)
      log->notices.push_back("The folder holds several logs; this is " + name_of(logs[0]) + ".");
    if (log->name.empty()) log->name = name_of(logs[0]);
    return std::move(*log);
  }
  throw InputError(files.opened().string() +
                   ": there is no log in this folder; one in a folder inside it must be opened there");
}

/// Tables of numbers in the folder whose columns nothing names.
Paths unnamed_tables(const LogFiles& files, std::string_view columns) {
  Paths tables;
  for (const auto& file : files.text_files()) {
    Table head = Table::peek(file);
    const std::size_t first = head.first_data_row();
    if (first < head.rows() && 2 * first < head.rows() && !has_keywords(head) &&
        !name_columns(head, files, columns))
      tables.push_back(file);
  }
  return tables;
}

Log read_tables(const LogFiles& files, const Assignments& import, std::string_view columns,
                const Progress& progress) {
  const Paths tables = table_group(files, columns);
  if (!files.is_folder()) return read_table_log(tables, files, import, progress);
  // The user meant the whole folder, so a table that would be left out is asked about.
  const Paths unnamed = unnamed_tables(files, columns);
  if (tables.empty() && (unnamed.empty() || !single_file_logs(files).empty()))
    return read_other_folder(files, progress);
  if (!unnamed.empty() && (tables.empty() || !columns.empty()))
    return read_table_log({unnamed[0]}, files, import, progress);
  Log log = read_table_log(tables, files, import, progress);
  for (const auto& file : unnamed)
    log.notices.push_back(name_of(file) + " is not used: its columns have no names that Slamscope knows.");
  for (const auto& file : files.text_files()) {
    if (read_head(file).empty()) log.notices.push_back(name_of(file) + " is empty, or cannot be read.");
  }
  return log;
}

Log read_any_format(const LogFiles& files, const Assignments& import, const Progress& progress) {
  const auto chosen = import.find("import.columns");
  const std::string_view columns = chosen == import.end() ? std::string_view() : trim(chosen->second);
  if (!files.is_folder()) {
    if (auto log = read_single_file(files, progress)) return std::move(*log);
  }
  if (!columns.empty()) return read_tables(files, import, columns, progress);
  if (auto log = read_file_set(files, progress)) return std::move(*log);
  if (files.find("world") && files.points_at({"world"})) {
    for (const auto& file : files.text_files()) {
      if (is_freiburg(Table::peek(file))) return read_freiburg(Table::read(file, progress), files);
    }
  }
  return read_tables(files, import, columns, progress);
}

/// As opposed to a table that holds only a map.
bool is_whole_log(const std::filesystem::path& path) {
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored) || is_array_file(read_head(path))) return true;
  const Table head = Table::peek(path);
  return has_keywords(head) || find_header(head).value_or(Header()).names(Column::time);
}

}  // namespace

Log read_log(const std::filesystem::path& path, const Assignments& import, const Progress& progress) {
  const LogFiles files(path);
  progress.report(0);
  Log log = read_any_format(files, import, progress);
  if (log.name.empty()) log.name = name_of(files.opened());
  if (log.files.empty() && files.is_folder()) {
    log.files = files.with_extension({".mat", ".npz"});
    for (const auto& file : files.text_files()) {
      if (stem_of(file) != "trajectory" && stem_of(file) != "landmarks")
        log.files.push_back(file);  // earlier output
    }
  }
  log.files.push_back(path);
  suggest_view(log);
  review_log(log);
  return log;
}

Log read_map(const std::filesystem::path& path) {
  Log log;
  if (is_whole_log(path)) {
    log = read_log(path);
  } else {
    log.name = name_of(path);
    log.format = "map";
    log.files = {path};
    read_map_table(Table::read(path), log);
  }
  if (log.landmarks.empty())
    throw InputError(name_of(path) +
                     ": there is no map in it; expected the columns id, landmark_x and landmark_y");
  return log;
}

}  // namespace slamscope
