#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <variant>
#include <vector>

#include "core/io/files/input_file.h"
#include "core/io/text/stamp.h"
#include "core/platform/progress.h"

namespace slamscope {

/// A cell of a table that is not read from text: words, a number, a time or a list of numbers.
using CellValue = std::variant<std::string, double, Timestamp, std::vector<double>>;

/// A text file cut into rows of cells, however it was saved. Every text format reads through this.
/// Comments and empty rows are left out; rows may differ in width. The rows of bags, arrays and recipes are
/// tables too, whose cells keep their types.
class Table {
 public:
  /// `text` is decoded; `path` is for messages.
  Table(std::string text, std::filesystem::path path, const Progress& progress = {});

  /// A text file, or one NumPy array.
  [[nodiscard]] static Table read(const std::filesystem::path& path, const Progress& progress = {},
                                  Ledger& ledger = no_ledger());
  /// The first rows only. A file that is no table gives no rows, and no error.
  [[nodiscard]] static Table peek(const std::filesystem::path& path);

  /// One to fill with append_row(). Messages count its rows, if they are no lines of a text.
  [[nodiscard]] static Table blank(std::filesystem::path path, bool has_lines = true,
                                   Ledger& ledger = no_ledger());
  void append_row(const std::vector<std::string>& cells, std::size_t line);
  void append_values(const std::vector<CellValue>& cells, std::size_t line);

  /// Where its readers say what they assume and leave out.
  [[nodiscard]] Ledger& ledger() const { return *content_->ledger; }
  /// From now on, that ledger also reports the cells that no reader takes.
  void enter_in(Ledger& ledger) const;

  [[nodiscard]] const std::filesystem::path& path() const { return content_->path; }
  [[nodiscard]] std::string name() const { return content_->path.filename().string(); }
  [[nodiscard]] std::size_t rows() const { return content_->lines.size(); }
  [[nodiscard]] bool has_lines() const { return content_->has_lines; }
  [[nodiscard]] std::size_t line(std::size_t row) const { return content_->lines[row]; }
  [[nodiscard]] std::size_t width(std::size_t row) const {
    return content_->starts[row + 1] - content_->starts[row];
  }
  /// Without empty cells at the end.
  [[nodiscard]] std::size_t used_width(std::size_t row) const;
  /// Empty beyond the row's end. A typed cell is spelled out, which is for messages and previews.
  [[nodiscard]] std::string_view cell(std::size_t row, std::size_t column) const {
    if (column >= width(row)) return {};
    const Cell& cell = content_->cells[content_->starts[row] + column];
    if (cell.type() != CellType::text) return spelled(cell);
    return {content_->text.data() + cell.offset, cell.size};
  }
  [[nodiscard]] bool is_text(std::size_t row, std::size_t column) const {
    return at(row, column).type() == CellType::text;
  }
  /// As parse_cell() gives it, for a cell of any type.
  [[nodiscard]] std::optional<double> value(std::size_t row, std::size_t column) const;
  /// False for a cell that is empty, or says that it is.
  [[nodiscard]] bool holds(std::size_t row, std::size_t column) const;
  /// Of a typed number or list; else empty.
  [[nodiscard]] std::span<const double> numbers(std::size_t row, std::size_t column) const;
  /// Of a typed time; else empty.
  [[nodiscard]] std::optional<Timestamp> time(std::size_t row, std::size_t column) const;
  [[nodiscard]] CellValue copy_of(std::size_t row, std::size_t column) const;
  [[nodiscard]] std::vector<std::string> cells(std::size_t row) const;

  /// Whether blanks divide the cells, so that no cell can be empty.
  [[nodiscard]] bool spaced() const;
  [[nodiscard]] bool ends_mid_line() const { return !content_->text.ends_with('\n'); }
  /// The cells of the comments above the data, one of which may be a header.
  [[nodiscard]] const std::vector<std::vector<std::string>>& remarks() const { return content_->remarks; }
  /// The first row that is mostly numbers, after any title and header; rows() if there is none.
  [[nodiscard]] std::size_t first_data_row() const;

  /// NaN for an empty cell. Throws an InputError, which calls the cell `label`, if it holds anything but a
  /// number. These three take the cell.
  [[nodiscard]] double number(std::size_t row, std::size_t column, std::string_view label) const;
  /// A finite number, which must be there.
  [[nodiscard]] double required(std::size_t row, std::size_t column, std::string_view label) const;
  [[nodiscard]] int integer(std::size_t row, std::size_t column, std::string_view label) const;

  /// A cell that no reader takes is reported as unused. Copies of a table share these marks.
  void take(std::size_t row, std::size_t column) const {
    if (column < width(row)) content_->cells[content_->starts[row] + column].taken = true;
  }
  void take_row(std::size_t row) const;
  [[nodiscard]] bool is_taken(std::size_t row, std::size_t column) const {
    return column < width(row) && content_->cells[content_->starts[row] + column].taken;
  }
  /// For that report: what the columns are called, and where the data begins.
  void describe(const std::vector<std::string>& column_names, std::size_t first_row) const;
  /// For a column that a reader reports as unused in its own words.
  void excuse(std::size_t column) const { content_->excused.insert(column); }
  [[nodiscard]] bool is_excused(std::size_t column) const { return content_->excused.contains(column); }
  [[nodiscard]] const std::vector<std::string>& column_names() const { return content_->column_names; }
  [[nodiscard]] std::size_t described_first_row() const { return content_->first_row; }
  [[nodiscard]] const std::vector<std::uint32_t>& comment_lines() const { return content_->comment_lines; }

  /// "odom.csv, line 41"
  [[nodiscard]] std::string where(std::size_t row) const;
  [[noreturn]] void refuse(std::size_t row, const std::string& cause) const;
  [[noreturn]] void refuse_cell(std::size_t row, std::size_t column, std::string_view label,
                                const std::string& expected) const;

 private:
  enum class CellType : std::uint8_t { text, number, time, list };

  struct Cell {
    std::uint32_t offset = 0;  ///< into the text, the numbers or the times
    std::uint32_t size : 29 = 0;
    std::uint32_t type_number : 2 = 0;
    bool taken : 1 = false;

    [[nodiscard]] CellType type() const { return static_cast<CellType>(type_number); }
  };
  struct Content {
    std::filesystem::path path;
    Ledger* ledger = &no_ledger();
    std::string text;
    std::vector<double> numbers;
    std::vector<Timestamp> times;
    std::unordered_map<std::size_t, std::string> spellings;  ///< of the typed cells that cell() was asked for
    char delimiter = ',';
    char foreign_mark = ',';  ///< of point and comma, the one that is not this table's decimal mark
    bool has_lines = true;
    std::vector<Cell> cells;
    std::vector<std::uint32_t> starts = {0};
    std::vector<std::uint32_t> lines;
    std::vector<std::vector<std::string>> remarks;
    std::vector<std::uint32_t> comment_lines;
    std::vector<std::string> column_names;
    std::set<std::size_t> excused;
    std::size_t first_row = 0;
  };

  [[nodiscard]] Cell at(std::size_t row, std::size_t column) const {
    return column < width(row) ? content_->cells[content_->starts[row] + column] : Cell();
  }
  [[nodiscard]] std::string_view spelled(const Cell& cell) const;
  void append_text(std::string_view text);
  void end_row(std::size_t line);
  void add_row(const std::vector<std::string_view>& cells, std::size_t line, bool hashes_are_ids);
  void find_decimal_mark();

  std::shared_ptr<Content> content_ = std::make_shared<Content>();
};

}  // namespace slamscope
