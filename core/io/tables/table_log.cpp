#include "core/io/tables/table_log.h"

#include "core/io/files/input_file.h"
#include "core/io/ledger.h"
#include "core/io/tables/table_group.h"
#include "core/io/tables/table_log_reader.h"
#include "core/parameters/keys.h"
#include "core/parameters/text.h"

namespace slamscope {
namespace {

Records named_table(const std::filesystem::path& file, const LogFiles& files, std::string_view columns,
                    const Progress& progress) {
  Table table = Table::read(file, progress);
  if (std::optional<Records> records = name_columns(table, files, columns)) return std::move(*records);
  throw UnclearColumns("its columns have no known names", preview_of(table));
}

}  // namespace

Log read_table_log(const std::vector<std::filesystem::path>& tables, const LogFiles& files,
                   const Assignments& import, const Progress& progress) {
  Parameters choices;
  for (const auto& [name, value] : import) {
    if (name.starts_with("import.")) choices.set(name, value);
  }
  TableLogReader reader(tables.size() == 1 ? name_of(tables[0]) : files.folder_name(),
                        choices.text(key::import::wheels));
  std::vector<std::string> names;
  std::optional<UnclearColumns> no_control;
  bool can_move = false;
  for (const auto& file : tables) {
    const auto count = static_cast<double>(tables.size());
    const Progress part = progress.part(static_cast<double>(names.size()) / count,
                                        static_cast<double>(names.size() + 1) / count);
    Records records = named_table(file, files, choices[key::import::columns], part.part(0, 0.4));
    const TableLayout layout = lay_out(records);
    can_move |= layout.control != nullptr || layout.truth;
    if (!can_move && (!no_control || file == files.opened())) {
      no_control.emplace(missing_control(records),
                         preview_of(records.table(), assigned_columns(choices[key::import::columns], file,
                                                                      file == files.opened())));
    }
    reader.read(records, layout, part.part(0.4, 1));
    names.push_back(name_of(file));
  }
  if (!can_move && no_control) throw UnclearColumns(*no_control);
  Log log = reader.finish();
  log.files = tables;
  if (tables.size() > 1)
    Ledger::used(log.notices.emplace_back("The log is made of " + join(names, ", ") + "."));
  return log;
}

}  // namespace slamscope
