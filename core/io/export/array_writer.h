#pragma once

#include <span>
#include <string>
#include <vector>

namespace slamscope {

/// A matrix with named columns, or else a vector.
struct NamedArray {
  std::string name;
  std::vector<std::string> columns;
  std::vector<double> values = {};  ///< row by row

  [[nodiscard]] std::size_t width() const { return columns.empty() ? 1 : columns.size(); }
  [[nodiscard]] std::size_t rows() const { return values.size() / width(); }
};

// The content of a file. Each throws an InputError if no temporary file can be written.
[[nodiscard]] std::string as_npz(std::span<const NamedArray> arrays);
/// A vector is a column there.
[[nodiscard]] std::string as_mat(std::span<const NamedArray> arrays);
[[nodiscard]] std::string as_csv(const NamedArray& matrix);

}  // namespace slamscope
