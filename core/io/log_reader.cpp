#include "core/io/log_reader.h"

#include <algorithm>

#include "core/io/bags/bag_log.h"
#include "core/io/datasets/freiburg.h"
#include "core/io/datasets/graph.h"
#include "core/io/datasets/graph_truth.h"
#include "core/io/datasets/mrclam.h"
#include "core/io/datasets/read_array_log.h"
#include "core/io/datasets/victoria_park.h"
#include "core/io/datasets/walls.h"
#include "core/io/files/archives.h"
#include "core/io/files/input_file.h"
#include "core/io/fix_origin.h"
#include "core/io/import_parameters.h"
#include "core/io/ledger.h"
#include "core/io/recipes/choosing.h"
#include "core/io/recipes/recipe_log.h"
#include "core/io/review/log_review.h"
#include "core/io/suggestions.h"
#include "core/io/tables/attachments.h"
#include "core/io/tables/map_table.h"
#include "core/io/tables/table_group.h"
#include "core/io/tables/table_log.h"
#include "core/parameters/keys.h"
#include "core/parameters/parameters.h"
#include "core/parameters/text.h"

namespace slamscope {
namespace {

using Paths = std::vector<std::filesystem::path>;

bool has_keywords(const Table& head) { return is_graph(head) || is_freiburg(head); }

/// A log that is one file and is told by its content alone.
std::optional<Log> read_single_file(const LogFiles& files, const Parameters& choices,
                                    const Progress& progress) {
  const std::string first_bytes = read_head(files.opened());
  if (is_array_file(first_bytes))
    return read_array_log(read_arrays(files.opened(), progress, files.ledger()), files, progress);
  if (first_bytes.starts_with("# Created by Octave"))
    throw InputError(name_of(files.opened()) +
                     ": this is Octave's own text format. In Octave, save it again with \"save -v7\"");
  const Table head = Table::peek(files.opened());
  if (is_freiburg(head) && !is_graph(head))
    return read_freiburg(Table::read(files.opened(), progress, files.ledger()), files);
  if (!is_graph(head)) return std::nullopt;
  const Table table = Table::read(files.opened(), progress, files.ledger());
  Log log = read_graph(table, reads_all_streams(choices));
  find_graph_truth(table, files, log);
  return log;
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
Log read_other_folder(const LogFiles& files, const Parameters& choices, const Progress& progress) {
  if (const Paths logs = single_file_logs(files); !logs.empty()) {
    std::optional<Log> log = read_single_file(LogFiles(logs[0], files.ledger()), choices, progress);
    if (!log)
      throw InputError(name_of(logs[0]) + ": this is not a MAT or NumPy file, whatever its name says");
    if (!log->recipe.empty()) log->name.clear();
    if (log->name.empty() && logs.size() > 1)
      log->notices.push_back("The folder holds several logs; this is " + name_of(logs[0]) + ".");
    if (log->name.empty()) log->name = name_of(logs[0]);
    return std::move(*log);
  }
  throw InputError(files.opened().string() +
                   ": there is no log in this folder; if it is in a subfolder, open that");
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
  const Parameters choices = import_parameters(import);
  const Paths tables = table_group(files, columns, reads_all_streams(choices));
  if (!files.is_folder()) return read_table_log(tables, files, import, progress);
  // The user meant the whole folder, so a table that would be left out is asked about.
  const Paths unnamed = unnamed_tables(files, columns);
  if (tables.empty() && (unnamed.empty() || !single_file_logs(files).empty()))
    return read_other_folder(files, choices, progress);
  if (tables.empty() && unnamed.size() == 1 && !assigned_columns(columns, unnamed[0], true).empty())
    return read_table_log(unnamed, LogFiles(unnamed[0], files.ledger()), import, progress);
  if (!unnamed.empty() && (tables.empty() || !columns.empty()))
    return read_table_log({unnamed[0]}, files, import, progress);
  Log log = read_table_log(tables, files, import, progress);
  for (const auto& file : unnamed)
    files.ledger().report_ignored(
        log, name_of(file) + " is not used: its columns have no names that Slamscope knows.", file);
  for (const auto& file : files.text_files()) {
    if (read_head(file).empty())
      files.ledger().report_ignored(log, name_of(file) + " is empty, or cannot be read.", file);
  }
  return log;
}

Log read_any_format(const LogFiles& files, const Assignments& import, const Progress& progress) {
  const Parameters choices = import_parameters(import);
  const std::string columns(trim(choices[key::import::columns]));
  if (columns.empty() && bags::is_bag(files)) return bags::read_bag(files, import, progress);
  recipes::FileCache cache(files.ledger(), progress);
  const auto read_by = [&](const recipes::Plan& plan) {
    return read_by_plan(plan, cache, choices, progress);
  };
  if (const auto plan = recipes::users_plan(files, import, cache)) return read_by(*plan);
  if (!files.is_folder()) {
    if (auto log = read_single_file(files, choices, progress)) return std::move(*log);
  }
  if (!columns.empty()) return read_tables(files, import, columns, progress);
  if (auto log = read_file_set(files, progress)) return std::move(*log);
  if (const auto plan = recipes::builtin_plan(files, cache)) return read_by(*plan);
  return read_tables(files, import, columns, progress);
}

void attach_extras(const Parameters& choices, Log& log, Ledger& ledger, const Progress& progress) {
  if (const std::string& map = choices[key::import::map]; !map.empty())
    attach_map(std::filesystem::weakly_canonical(map), log, ledger);
  if (const std::string& truth = choices[key::import::truth]; !truth.empty())
    attach_truth(std::filesystem::weakly_canonical(truth), log, ledger, progress);
  if (const std::string& estimate = choices[key::import::estimate]; !estimate.empty())
    attach_own_estimate(std::filesystem::weakly_canonical(estimate), log, ledger);
  move_fixes_to_truth(log, ledger, !reads_all_streams(choices));
  if (!states(log.suggestions, key::filter::task, Task::localization) || !log.landmarks.empty() || log.grid ||
      log.suggestions.contains(key::map::prior))
    return;
  log.suggestions.erase(std::string(key::filter::task));
  log.notices.emplace_back(
      "This log has no map, so the filter builds one. To localize instead, attach its map (import.map).");
}

Log read_unpacked(const std::filesystem::path& path, const Assignments& import, const Progress& progress) {
  Ledger ledger;
  const LogFiles files(path, ledger);
  progress.report(0);
  Log log = read_any_format(files, import, progress);
  attach_extras(import_parameters(import), log, ledger, progress.part(1, 1));
  if (log.name.empty()) log.name = name_of(files.opened());
  if (files.is_folder()) {
    for (const auto& file : files.with_extension({".mat", ".npz"})) log.files.push_back(file);
  }
  log.files.push_back(path);
  suggest_view(log);
  review_readings(log);
  ledger.close(files, log);
  return log;
}

Log read_zipped(const std::filesystem::path& archive, const Assignments& import, const Progress& progress) {
  const TemporaryFolder scratch;
  try {
    Log log = read_unpacked(unzip(archive, scratch, progress.part(0, 0.3)), import, progress.part(0.3, 1));
    std::erase_if(log.files,
                  [&](const std::filesystem::path& file) { return is_inside(file, scratch.path()); });
    log.files.push_back(archive);
    log.name = name_of(archive);
    return log;
  } catch (const UnclearColumns&) {
    throw;
  } catch (const bags::NoDriveInBag&) {
    throw;
  } catch (const InputError& error) {
    std::string message = error.what();
    const std::string folder = scratch.path().string() + "/";
    if (const std::size_t at = message.find(folder); at != std::string::npos)
      message.erase(at, folder.size());
    throw InputError(message);
  }
}

}  // namespace

Log read_recorded_log(const std::filesystem::path& path, const Assignments& import,
                      const Progress& progress) {
  return is_zipped_log(path) ? read_zipped(path, import, progress) : read_unpacked(path, import, progress);
}

Log read_map(const std::filesystem::path& path) {
  Log log;
  if (is_whole_log(path)) {
    log = read_recorded_log(path);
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
