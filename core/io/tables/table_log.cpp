#include "core/io/tables/table_log.h"

#include <algorithm>

#include "core/io/files/input_file.h"
#include "core/io/import_parameters.h"
#include "core/io/ledger.h"
#include "core/io/tables/table_group.h"
#include "core/io/tables/table_log_reader.h"
#include "core/io/text/table_use.h"
#include "core/parameters/keys.h"
#include "core/parameters/text.h"

namespace slamscope {
namespace {

Records named_table(const std::filesystem::path& file, const LogFiles& files, std::string_view columns,
                    const Progress& progress) {
  Table table = Table::read(file, progress, files.ledger());
  if (std::optional<Records> records = name_columns(table, files, columns)) return std::move(*records);
  const std::string advice = recipe_advice(table);
  throw UnclearColumns(advice.empty() ? "its columns have no known names" : advice, preview_of(table));
}

/// write_table_log() opens a log of several streams with their bare names. What it writes must read back,
/// also for a program that knows of one stream only.
bool declares_streams(const Records& records) {
  if (!records.has_all({Column::sensor, Column::time})) return false;
  const std::size_t first = records.rows().front();
  return records.holds(first, Column::sensor) && !records.holds(first, Column::time);
}

}  // namespace

Log read_table_log(const std::vector<std::filesystem::path>& tables, const LogFiles& files,
                   const Assignments& import, const Progress& progress) {
  Parameters choices = import_parameters(import);
  const std::string columns = choices[key::import::columns];
  const auto share = [&](std::size_t i, double begin, double end) {
    const auto count = static_cast<double>(tables.size());
    return progress.part(begin, end).part(static_cast<double>(i) / count, static_cast<double>(i + 1) / count);
  };
  std::vector<Records> opened;
  std::vector<TableLayout> layouts;
  std::vector<std::string> names;
  for (const auto& file : tables) {
    Records& records = opened.emplace_back(named_table(file, files, columns, share(names.size(), 0, 0.4)));
    if (!reads_all_streams(choices) && declares_streams(records))
      choices.set(key::import::streams, StreamUse::all);
    if (!reads_all_streams(choices)) ignore_stream_columns(records);
    layouts.push_back(lay_out(records));
    names.push_back(name_of(file));
  }
  const auto drives = [](const TableLayout& layout) { return layout.control != nullptr; };
  const bool has_gyro = std::ranges::any_of(layouts, &TableLayout::gyro);
  for (std::size_t i = 0; i < tables.size() && has_gyro && std::ranges::none_of(layouts, drives); ++i) {
    if (!layouts[i].gps || layouts[i].gyro) take_lone_speed(opened[i], layouts[i]);
  }

  TableLogReader reader(tables.size() == 1 ? names[0] : files.folder_name(), choices, files.ledger());
  for (std::size_t i = 0; i < tables.size(); ++i) reader.read(opened[i], layouts[i], share(i, 0.4, 1));
  if (!tables.empty() && std::ranges::none_of(layouts, drives) &&
      std::ranges::none_of(layouts, &TableLayout::truth)) {
    const std::size_t i = (std::ranges::find(tables, files.opened()) - tables.begin()) % tables.size();
    throw UnclearColumns(
        missing_control(opened[i]),
        preview_of(opened[i].table(), assigned_columns(columns, tables[i], tables[i] == files.opened())));
  }
  Log log = reader.finish();
  log.files = tables;
  if (tables.size() > 1)
    files.ledger().used(log.notices.emplace_back("The log is made of " + some_of(names) + "."));
  return log;
}

}  // namespace slamscope
