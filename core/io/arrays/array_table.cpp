#include "core/io/arrays/array_table.h"

#include <algorithm>
#include <cmath>

#include "core/io/arrays/npz_file.h"
#include "core/io/files/input_file.h"
#include "core/io/ledger.h"
#include "core/parameters/text.h"
#include "core/platform/input_error.h"

namespace slamscope {
namespace {

void append_matrices(const std::vector<Array>& matrices, Table& table) {
  std::vector<CellValue> cells;
  for (std::size_t row = 0; row < matrices.front().rows && !matrices.front().values.empty(); ++row) {
    cells.clear();
    for (const Array& matrix : matrices) {
      for (std::size_t column = 0; column < matrix.columns; ++column)
        cells.emplace_back(matrix.at(row, column));
    }
    table.append_values(cells, row + 1);
  }
}

}  // namespace

Table table_of_matrix(const Array& matrix, const std::filesystem::path& path) {
  Table table = Table::blank(path, false);
  append_matrices({matrix}, table);
  return table;
}

Table table_of_variables(const Arrays& arrays, const std::vector<std::string>& names,
                         const std::filesystem::path& path) {
  const auto vector = std::ranges::find_if(names, [&](const std::string& name) {
    const Array& array = arrays.variable(name);
    return array.rows == 1 || array.columns == 1;
  });
  const std::size_t length =
      vector == names.end() ? arrays.variable(names.at(0)).rows : arrays.variable(*vector).values.size();
  std::vector<Array> matrices;
  std::vector<std::string> header;
  for (const std::string& name : names) {
    const std::size_t columns = matrices.emplace_back(arrays.matrix(name, length, Arrays::any_size)).columns;
    for (std::size_t i = 1; i <= columns; ++i)
      header.push_back(columns == 1 ? name : name + std::to_string(i));
  }
  Table table = Table::blank(path, false);
  table.append_row(header, 0);
  append_matrices(matrices, table);
  return table;
}

std::vector<Table> tables_of_cells(const Arrays& arrays, const std::vector<std::string>& names,
                                   const std::string& label) {
  std::size_t count = 0;
  for (const std::string& name : names) count = std::max(count, arrays.variable(name).cells.size());
  std::vector<Table> tables;
  for (std::size_t k = 0; k < count; ++k) {
    Table& table = tables.emplace_back(Table::blank(label + "{" + std::to_string(k + 1) + "}", false));
    table.append_row(names, 0);
    std::size_t rows = 1;
    for (const std::string& name : names) {
      if (const Array& array = arrays.variable(name); array.cells.size() == count)
        rows = std::max(rows, array.cells[k].values.size());
    }
    std::vector<Array> columns;
    for (const std::string& name : names) {
      const Array& array = arrays.variable(name);
      const bool has_cells = array.cells.size() == count;
      Array& column = columns.emplace_back(Array{
          rows, 1, has_cells ? array.cells[k].values : std::vector(rows, arrays.vector(name, count)[k])});
      if (column.values.empty()) column.values.assign(rows, std::nan(""));
      if (column.values.size() != rows)
        throw InputError(table.name() + ": " + in_quotes(name) + " has fewer numbers than the others");
    }
    append_matrices(columns, table);
  }
  return tables;
}

Table table_of_npy(std::string_view bytes, const std::filesystem::path& path, Ledger& ledger) {
  Arrays arrays{name_of(path), {}};
  add_npy(bytes, "", arrays.file, arrays);
  if (arrays.variables.empty())
    throw InputError(arrays.file + ": this NumPy array is not a table, as " +
                     arrays.unreadable.begin()->second);
  if (arrays.variables.contains("")) return table_of_matrix(arrays.variables.at(""), path);
  std::vector<std::string> names;
  names.reserve(arrays.variables.size());
  for (const auto& variable : arrays.variables) names.push_back(variable.first);
  for (const auto& [field, reason] : arrays.unreadable)
    ledger.ignored(std::string(arrays.file)
                       .append(": the field ")
                       .append(in_quotes(field))
                       .append(" is not used, as ")
                       .append(reason)
                       .append("."));
  return table_of_variables(arrays, names, path);
}

}  // namespace slamscope
