#include "core/io/arrays/arrays.h"

#include "core/io/arrays/mat_file.h"
#include "core/io/arrays/npz_file.h"
#include "core/io/input_file.h"
#include "core/log/input_error.h"
#include "core/parameters/text.h"

namespace slamscope {
namespace {

const Array& variable_of(const Arrays& arrays, const std::string& name) {
  const auto found = arrays.variables.find(name);
  if (found != arrays.variables.end()) return found->second;
  throw InputError(arrays.file + ": the variable " + in_quotes(name) +
                   " is missing, or does not hold numbers");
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
  if (as_is) return array;
  Array transposed{array.columns, array.rows};
  transposed.values.reserve(array.values.size());
  for (std::size_t row = 0; row < array.rows; ++row) {
    for (std::size_t column = 0; column < array.columns; ++column)
      transposed.values.push_back(array.at(row, column));
  }
  return transposed;
}

}  // namespace

std::span<const double> Arrays::vector(const std::string& name, std::size_t size) const {
  const Array& array = variable_of(*this, name);
  if (array.values.empty() || (array.rows != 1 && array.columns != 1) ||
      !size_fits(array.values.size(), size)) {
    refuse_shape(*this, name, array, size_in_words(size) + " x 1 numbers");
  }
  return array.values;
}

Array Arrays::matrix(const std::string& name, std::size_t rows, std::size_t columns) const {
  return in_shape(*this, name, variable_of(*this, name), rows, columns);
}

std::vector<Array> Arrays::cells(const std::string& name, std::size_t size, std::size_t rows) const {
  const Array& array = variable_of(*this, name);
  if (array.cells.empty() || !size_fits(array.cells.size(), size)) {
    refuse_shape(*this, name, array, size_in_words(size) + " cells");
  }
  std::vector<Array> cells;
  cells.reserve(array.cells.size());
  for (const Array& cell : array.cells) {
    const std::string label = name + "{" + std::to_string(cells.size() + 1) + "}";
    cells.push_back(cell.values.empty() ? Array{rows, 0} : in_shape(*this, label, cell, rows, any_size));
  }
  return cells;
}

bool is_array_file(std::string_view head) { return is_mat_file(head) || is_zip_file(head); }

Arrays read_arrays(const std::filesystem::path& path, const Progress& progress) {
  const std::string bytes = read_file(path);
  return is_zip_file(bytes) ? parse_npz(bytes, name_of(path), progress) : read_mat(path, bytes, progress);
}

}  // namespace slamscope
