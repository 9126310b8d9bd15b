#include "core/io/recipes/file_cache.h"

#include <algorithm>

#include "core/io/arrays/array_table.h"
#include "core/io/files/input_file.h"
#include "core/io/ledger.h"
#include "core/io/recipes/patterns.h"
#include "core/parameters/text.h"

namespace slamscope::recipes {
namespace {

/// As the recipe says, unless only the other way gives just the columns that it reads.
bool lies_turned(std::span<const Array> matrices, const Section& section) {
  std::size_t wanted = 0;
  for (const Place& place : section.places()) wanted = std::max<std::size_t>(wanted, std::abs(place.number));
  const auto telling =
      std::ranges::find_if(matrices, [](const Array& m) { return !m.values.empty() && m.rows != m.columns; });
  if (telling == matrices.end() || std::ranges::any_of(section.values, &Value::goes_on))
    return section.turned;
  const std::size_t stated = section.turned ? telling->rows : telling->columns;
  const std::size_t other = section.turned ? telling->columns : telling->rows;
  return section.turned != (stated != wanted && other == wanted);
}

/// The variables behind a section's column names: `r` for "r", "r2" and "r*".
std::vector<std::string> variables_behind(const Section& section, const Arrays& arrays) {
  std::vector<std::string> names;
  for (std::string name : section.column_names()) {
    if (!arrays.has(name)) name.erase(name.find_last_not_of("0123456789*") + 1);
    if (std::ranges::count(names, name) == 0) names.push_back(name);
  }
  if (names.empty())
    throw InputError("in " + arrays.file + ", name the variable, or name a variable for each column");
  return names;
}

}  // namespace

void FileCache::put(const std::filesystem::path& file, Table table) {
  is_array_file_[file] = false;
  heads_.insert_or_assign(file, table);
  tables_[{file, ""}] = {std::move(table)};
}

void FileCache::put(const std::filesystem::path& file, Arrays arrays) {
  is_array_file_[file] = true;
  arrays_[file] = std::move(arrays);
}

bool FileCache::holds_arrays(const std::filesystem::path& file) {
  if (!is_array_file_.contains(file)) is_array_file_[file] = is_array_file(read_head(file));
  return is_array_file_[file];
}

const Arrays& FileCache::arrays(const std::filesystem::path& file) {
  if (!arrays_.contains(file)) arrays_[file] = read_arrays(file, progress_.part(0, 0), ledger_);
  return arrays_[file];
}

const Table& FileCache::head(const std::filesystem::path& file) {
  if (!heads_.contains(file)) heads_.emplace(file, Table::peek(file));
  return heads_.at(file);
}

std::vector<Table> FileCache::tables_of_variable(const std::filesystem::path& file, const Section& section) {
  const Array& array = arrays(file).variable(section.variable);
  const std::span<const Array> matrices = array.cells.empty() ? std::span(&array, 1) : std::span(array.cells);
  const bool turned = lies_turned(matrices, section);
  if (turned != section.turned)
    ledger_.assumed(name_of(file) + ": " + in_quotes(section.variable) +
                    " is read transposed, as only that gives it the right columns.");
  std::vector<Table> tables;
  for (const Array& matrix : matrices) {
    const std::string cell = array.cells.empty() ? "" : "{" + std::to_string(tables.size() + 1) + "}";
    tables.push_back(table_of_matrix(turned ? transposed(matrix) : matrix,
                                     name_of(file) + ", " + section.variable + cell));
    tables.back().enter_in(ledger_);
  }
  return tables;
}

std::vector<Table> FileCache::tables(const std::filesystem::path& file, const Section& section) {
  if (!holds_arrays(file) && !section.variable.empty())
    throw InputError(name_of(file) + " is not a MAT or NPZ file, so it has no variables");
  if (holds_arrays(file) && section.variable.empty()) {
    const Arrays& all = arrays(file);
    const std::vector<std::string> names = variables_behind(section, all);
    const std::string label = name_of(file) + ", [" + section.name + "]";
    const bool has_cells = std::ranges::any_of(
        names, [&](const std::string& name) { return !all.variable(name).cells.empty(); });
    std::vector<Table> tables =
        has_cells ? tables_of_cells(all, names, label) : std::vector{table_of_variables(all, names, label)};
    for (const Table& table : tables) table.enter_in(ledger_);
    return tables;
  }
  const std::pair key(file, section.variable);
  if (!tables_.contains(key))
    tables_[key] = holds_arrays(file) ? tables_of_variable(file, section)
                                      : std::vector{Table::read(file, progress_.part(0, 0), ledger_)};
  return tables_[key];
}

}  // namespace slamscope::recipes
