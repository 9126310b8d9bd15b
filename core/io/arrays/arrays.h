#pragma once

#include <filesystem>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/io/files/input_file.h"
#include "core/platform/progress.h"

namespace slamscope {

/// A matrix of numbers, or a list of such matrices (a MATLAB cell array).
struct Array {
  std::size_t rows = 0;
  std::size_t columns = 0;
  std::vector<double> values = {};  ///< column by column
  std::vector<Array> cells = {};

  [[nodiscard]] double at(std::size_t row, std::size_t column) const { return values[column * rows + row]; }
};

[[nodiscard]] Array transposed(const Array& array);

/// The variables of a .mat or .npz file. Each getter throws an InputError for one that is missing or
/// misshapen.
struct Arrays {
  static constexpr std::size_t any_size = -1;

  std::string file;  ///< for messages
  std::map<std::string, Array, std::less<>> variables;
  /// The others, each with a clause that says why, such as "it holds text".
  std::map<std::string, std::string> unreadable = {};
  Ledger* ledger = &no_ledger();  ///< is told of each variable that is taken

  /// A field of a struct is "data.t", or just "t" where no other variable is called that.
  [[nodiscard]] bool has(std::string_view name) const;
  [[nodiscard]] const Array& variable(const std::string& name) const;
  [[nodiscard]] double scalar(const std::string& name) const { return vector(name, 1)[0]; }
  [[nodiscard]] std::span<const double> vector(const std::string& name, std::size_t size = any_size) const;
  /// Transposed if only that gives the shape.
  [[nodiscard]] Array matrix(const std::string& name, std::size_t rows, std::size_t columns) const;
  /// Each cell has the given number of rows, or is empty.
  [[nodiscard]] std::vector<Array> cells(const std::string& name, std::size_t size, std::size_t rows) const;
};

/// Whether a file that begins with these bytes is a .mat or .npz file.
[[nodiscard]] bool is_array_file(std::string_view head);

/// Only real matrices are read, alone, in cells or as fields. Nothing is ever unpickled.
[[nodiscard]] Arrays read_arrays(const std::filesystem::path& path, const Progress& progress = {},
                                 Ledger& ledger = no_ledger());

}  // namespace slamscope
