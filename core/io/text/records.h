#pragma once

#include <array>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "core/io/text/header.h"
#include "core/io/text/stamp.h"
#include "core/math/types.h"

namespace slamscope {

/// A table whose columns have meanings: its rows as values in SI units.
class Records {
 public:
  Records(Table table, Header header);

  /// For a format with fixed columns: by the header if that names them all, else by position.
  [[nodiscard]] static Records read(const std::filesystem::path& path, const std::vector<Column>& columns,
                                    const Progress& progress = {}, Ledger& ledger = no_ledger());
  [[nodiscard]] static Records fixed(Table table, const std::vector<Column>& columns);

  [[nodiscard]] const Table& table() const { return table_; }
  [[nodiscard]] const Header& header() const { return header_; }
  /// The rows that hold data. One that does not line up with the header is a bad row. Throws an InputError if
  /// there are none.
  [[nodiscard]] std::vector<std::size_t> rows() const;

  [[nodiscard]] bool has(Column column) const { return field(column).index != absent; }
  [[nodiscard]] bool has_all(const std::vector<Column>& columns) const;
  [[nodiscard]] const Heading& heading(Column column) const { return *header_.headings[field(column).index]; }
  [[nodiscard]] std::size_t place_of(Column column) const { return field(column).index; }
  /// Gives a column another meaning, unless some column has that already.
  void reinterpret(Column from, Column to);
  void ignore(Column column) { fields_[static_cast<std::size_t>(column)] = {}; }
  /// For a column that a reading can do without.
  void ignore_if_empty(Column column);
  /// Throws UnclearColumns if one of these is named twice, or has a unit that we do not know.
  void check(const std::vector<Column>& columns) const;
  /// The names of the columns that are not among these.
  [[nodiscard]] std::vector<std::string> others(const std::vector<Column>& columns) const;

  /// Empty if the column is absent.
  [[nodiscard]] std::string_view text(std::size_t row, Column column) const {
    return table_.cell(row, field(column).index);
  }
  /// False if the column is absent or the cell is empty.
  [[nodiscard]] bool holds(std::size_t row, Column column) const {
    return table_.holds(row, field(column).index);
  }
  [[nodiscard]] double to_si(double value, Column column) const;
  /// NaN if the column is absent or the cell is empty; may be infinite.
  [[nodiscard]] double number(std::size_t row, Column column) const;
  [[nodiscard]] double required(std::size_t row, Column column) const;
  [[nodiscard]] int integer(std::size_t row, Column column) const;
  /// Up to three values that belong together. Empty if all are missing, or some, which is noted.
  [[nodiscard]] std::optional<Vector3> group(std::size_t row, const std::vector<Column>& columns);
  /// Rows out of order are noted.
  [[nodiscard]] Timestamp timestamp(std::size_t row);
  [[nodiscard]] Stamp time(std::size_t row) { return timestamp(row).as_stamp(); }
  /// Known once a time has been read.
  [[nodiscard]] double seconds_per_time_unit() const {
    return time_unit_ == nullptr ? 1 : time_unit_->times / time_unit_->per;
  }

  /// Throws an InputError if the times were printed with so few digits that they no longer tell rows apart.
  void check_time_digits() const;
  /// Calls `read`. If that finds the row bad, the ledger leaves it out or refuses the table.
  void try_row(std::size_t row, const std::function<void()>& read) const;

  [[noreturn]] void refuse(std::size_t row, Column column, const std::string& expected) const;
  [[noreturn]] void refuse_columns(const std::string& cause) const;

  /// Counts a row for a notice such as "3 rows have `what`".
  void note(std::size_t row, const char* what);
  /// The same for a reading that is not used.
  void leave_out(std::size_t row, const char* what);
  void report(std::vector<std::string>& notices) const;

  /// For a cell that is used as text.
  void take(std::size_t row, Column column) const { table_.take(row, field(column).index); }
  /// See Table::excuse().
  void excuse_others(const std::vector<Column>& columns) const;

 private:
  static constexpr std::size_t absent = -1;
  struct Field {
    std::size_t index = absent;
    std::size_t rival = absent;  ///< another column with as good a claim
  };
  struct Note {
    std::string_view what;
    std::size_t first_row = 0;
    std::size_t count = 0;
    bool left_out = false;
  };

  [[nodiscard]] const Field& field(Column column) const { return fields_[static_cast<std::size_t>(column)]; }
  [[nodiscard]] std::string_view label(Column column) const;
  [[nodiscard]] Timestamp parse_time(std::size_t row);
  [[nodiscard]] Timestamp after_midnights(Timestamp date, std::size_t row);
  [[nodiscard]] Timestamp on_first_clock(Timestamp time, std::size_t row);
  void check_width(std::size_t row, std::size_t width, bool follows_whole_row) const;
  void guess_time_unit(std::size_t row);
  Note& note_of(std::size_t row, const char* what);

  Table table_;
  Header header_;
  std::array<Field, column_count> fields_{};
  const Unit* time_unit_ = nullptr;
  std::optional<Timestamp> last_time_;
  std::optional<Timestamp> clock_shift_;  ///< from a second clock in the column to the first
  double midnights_ = 0;                  ///< that a time of day has passed [s]
  std::string time_notice_;
  std::vector<Note> notes_;
};

}  // namespace slamscope
