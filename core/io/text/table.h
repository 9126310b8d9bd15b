#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/log/progress.h"

namespace slamscope {

/// A text file cut into rows of cells, however it was saved. Every text format reads through this.
/// Comments and empty rows are left out; rows may differ in width.
class Table {
 public:
  /// `text` is decoded; `path` is for messages.
  Table(std::string text, std::filesystem::path path, const Progress& progress = {});

  [[nodiscard]] static Table read(const std::filesystem::path& path, const Progress& progress = {});
  /// The first rows only. A file that is no table gives no rows, and no error.
  [[nodiscard]] static Table peek(const std::filesystem::path& path);

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  [[nodiscard]] std::string name() const { return path_.filename().string(); }
  [[nodiscard]] std::size_t rows() const { return lines_.size(); }
  [[nodiscard]] std::size_t line(std::size_t row) const { return lines_[row]; }
  [[nodiscard]] std::size_t width(std::size_t row) const { return starts_[row + 1] - starts_[row]; }
  /// Without empty cells at the end.
  [[nodiscard]] std::size_t used_width(std::size_t row) const;
  /// Empty beyond the row's end.
  [[nodiscard]] std::string_view cell(std::size_t row, std::size_t column) const {
    if (column >= width(row)) return {};
    const Cell& cell = cells_[starts_[row] + column];
    return {text_.data() + cell.offset, cell.size};
  }
  [[nodiscard]] std::vector<std::string> cells(std::size_t row) const;

  /// Whether blanks divide the cells, so that no cell can be empty.
  [[nodiscard]] bool spaced() const;
  [[nodiscard]] bool ends_mid_line() const { return !text_.ends_with('\n'); }
  /// The cells of the comments above the data, one of which may be a header.
  [[nodiscard]] const std::vector<std::vector<std::string>>& remarks() const { return remarks_; }
  /// The first row that is mostly numbers, after any title and header; rows() if there is none.
  [[nodiscard]] std::size_t first_data_row() const;

  /// NaN for an empty cell. Throws an InputError, which calls the cell `label`, if it holds anything but a
  /// number.
  [[nodiscard]] double number(std::size_t row, std::size_t column, std::string_view label) const;
  /// A finite number, which must be there.
  [[nodiscard]] double required(std::size_t row, std::size_t column, std::string_view label) const;
  [[nodiscard]] int integer(std::size_t row, std::size_t column, std::string_view label) const;

  /// "odom.csv, line 41"
  [[nodiscard]] std::string where(std::size_t row) const;
  [[noreturn]] void refuse(std::size_t row, const std::string& cause) const;
  [[noreturn]] void refuse_cell(std::size_t row, std::size_t column, std::string_view label,
                                const std::string& expected) const;

 private:
  struct Cell {
    std::uint32_t offset = 0;
    std::uint32_t size = 0;
  };

  void add_row(const std::vector<std::string_view>& cells, std::size_t line);
  void find_decimal_mark();

  std::filesystem::path path_;
  std::string text_;
  char delimiter_ = ',';
  char foreign_mark_ = ',';  ///< of point and comma, the one that is not this table's decimal mark
  std::vector<Cell> cells_;
  std::vector<std::uint32_t> starts_ = {0};
  std::vector<std::uint32_t> lines_;
  std::vector<std::vector<std::string>> remarks_;
};

}  // namespace slamscope
