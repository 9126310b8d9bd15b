#include "core/io/arrays/arrays.h"

#include <algorithm>

#include "core/io/arrays/mat_file.h"
#include "core/io/arrays/npz_file.h"
#include "core/io/files/input_file.h"
#include "core/io/ledger.h"
#include "core/parameters/text.h"
#include "core/platform/input_error.h"

namespace slamscope {
namespace {

template <typename Variables>
auto find_variable(const Variables& variables, std::string_view name) {
  auto found = variables.find(std::string(name));
  if (found != variables.end()) return found;
  const auto is_field = [ending = "." + std::string(name)](const auto& entry) {
    return entry.first.ends_with(ending);
  };
  return std::ranges::count_if(variables, is_field) == 1 ? std::ranges::find_if(variables, is_field) : found;
}

std::string size_in_words(std::size_t size) { return size == Arrays::any_size ? "N" : std::to_string(size); }

[[noreturn]] void refuse_shape(const Arrays& arrays, const std::string& name, const Array& array,
                               const std::string& expected) {
  throw InputError(arrays.file + ": " + in_quotes(name) + " is " + size_in_words(array.rows) + " x " +
                   size_in_words(array.columns) + (array.cells.empty() ? "" : " cells") + "; expected " +
                   expected);
}

bool size_fits(std::size_t size, std::size_t wanted) { return wanted == Arrays::any_size || size == wanted; }

Array in_shape(const Arrays& arrays, const std::string& name, const Array& array, std::size_t rows,
               std::size_t columns) {
  const bool as_is = size_fits(array.rows, rows) && size_fits(array.columns, columns);
  const bool turned = size_fits(array.columns, rows) && size_fits(array.rows, columns);
  if (!array.cells.empty() || array.values.empty() || !(as_is || turned)) {
    refuse_shape(arrays, name, array, size_in_words(rows) + " x " + size_in_words(columns) + " numbers");
  }
  return as_is ? array : transposed(array);
}

}  // namespace

Array transposed(const Array& array) {
  Array turned{array.columns, array.rows};
  turned.values.reserve(array.values.size());
  for (std::size_t row = 0; row < array.rows && !array.values.empty(); ++row) {
    for (std::size_t column = 0; column < array.columns; ++column)
      turned.values.push_back(array.at(row, column));
  }
  return turned;
}

bool Arrays::has(std::string_view name) const { return find_variable(variables, name) != variables.end(); }

const Array& Arrays::variable(const std::string& name) const {
  if (const auto found = find_variable(variables, name); found != variables.end()) {
    ledger->take_variable(found->first);
    return found->second;
  }
  const auto other = find_variable(unreadable, name);
  throw InputError(file + ": the variable " + in_quotes(name) +
                   (other == unreadable.end() ? " is missing" : " cannot be used, as " + other->second));
}

std::span<const double> Arrays::vector(const std::string& name, std::size_t size) const {
  const Array& array = variable(name);
  if (array.values.empty() || (array.rows != 1 && array.columns != 1) ||
      !size_fits(array.values.size(), size)) {
    refuse_shape(*this, name, array, size_in_words(size) + " x 1 numbers");
  }
  return array.values;
}

Array Arrays::matrix(const std::string& name, std::size_t rows, std::size_t columns) const {
  return in_shape(*this, name, variable(name), rows, columns);
}

std::vector<Array> Arrays::cells(const std::string& name, std::size_t size, std::size_t rows) const {
  const Array& array = variable(name);
  if (array.cells.empty() || !size_fits(array.cells.size(), size)) {
    refuse_shape(*this, name, array, size_in_words(size) + " cells");
  }
  // A square cell lies as the others do.
  const auto telling = std::ranges::find_if(
      array.cells, [](const Array& cell) { return !cell.values.empty() && cell.rows != cell.columns; });
  const bool turned = telling != array.cells.end() && telling->rows != rows;
  std::vector<Array> cells;
  cells.reserve(array.cells.size());
  for (const Array& cell : array.cells) {
    const std::string label = name + "{" + std::to_string(cells.size() + 1) + "}";
    cells.push_back(cell.values.empty()
                        ? Array{rows, 0}
                        : in_shape(*this, label, turned ? transposed(cell) : cell, rows, any_size));
  }
  return cells;
}

bool is_array_file(std::string_view head) { return is_mat_file(head) || is_zip_file(head); }

Arrays read_arrays(const std::filesystem::path& path, const Progress& progress, Ledger& ledger) {
  const std::string bytes = read_file(path);
  Arrays arrays =
      is_zip_file(bytes) ? parse_npz(bytes, name_of(path), progress) : read_mat(path, bytes, progress);
  arrays.ledger = &ledger;
  ledger.enter(path, arrays);
  return arrays;
}

}  // namespace slamscope
