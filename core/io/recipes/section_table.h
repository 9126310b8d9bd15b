#pragma once

#include "core/io/recipes/sheet.h"
#include "core/io/text/records.h"
#include "core/math/types.h"

namespace slamscope::recipes {

/// The time of each row of a section, for the sections that go by it.
struct RowTimes {
  std::vector<CellValue> values;
  std::vector<std::size_t> rows;  ///< in its last sheet
  std::filesystem::path file;     ///< likewise
  const Unit* unit = nullptr;
  bool has_clock = false;
};

/// Rewrites a section's rows as the typed rows of a table log: one value a cell, and one sighting a row.
class SectionTable {
 public:
  /// `name` is for messages. `other` is the section that this one's clock refers to, if any.
  SectionTable(const Recipe& recipe, const Section& section, const RowTimes* other, const Table& like,
               const std::string& name);

  /// `step` is the number of the sheet's file or cell.
  void add(const Sheet& sheet, std::size_t step, const Progress& progress);

  [[nodiscard]] std::size_t rows() const { return times_.values.size(); }
  [[nodiscard]] const RowTimes& times() const { return times_; }
  [[nodiscard]] Records records() const;
  /// The sensor's pose on the robot, on each row that tells it.
  [[nodiscard]] const std::vector<Pose>& mounts() const { return mounts_; }
  /// Rows in which a receiver says that it has no fix.
  [[nodiscard]] std::size_t rows_without_fix() const { return rows_without_fix_; }

 private:
  /// A value with what is known of it so far.
  struct Field {
    const Value* value;
    std::string label;
    const Unit* unit;
    std::optional<double> total = std::nullopt;
    std::vector<std::size_t> columns = {};     ///< in the row at hand
    std::vector<std::string_view> items = {};  ///< of a list in that row's cell
  };

  void check_width(const Sheet& sheet, std::size_t row, std::size_t first_row) const;
  void skip_row(const Table& table, std::size_t row, const std::optional<CellValue>& time);
  void split_cell(const Table& table, std::size_t row, Field& field, std::optional<std::size_t> count) const;
  [[nodiscard]] Point range_limits(const Sheet& sheet, std::size_t row) const;
  void note_mount(const Sheet& sheet, std::size_t row, const std::vector<CellValue>& cells);
  void add_row(const Sheet& sheet, std::size_t row, CellValue time);
  [[nodiscard]] std::optional<CellValue> time_of(const Sheet& sheet, std::size_t row, std::size_t step);
  [[nodiscard]] CellValue time_in_column(const Sheet& sheet, std::size_t row);
  [[nodiscard]] CellValue cell_of(const Table& table, std::size_t row, Field& field, std::size_t item) const;
  [[nodiscard]] std::size_t items_in_row(const Table& table, std::size_t row) const;

  const Recipe& recipe_;
  const Section& section_;
  const RowTimes* other_;
  std::vector<Field> fields_;
  Table out_;
  RowTimes times_;
  std::vector<Pose> mounts_;
  std::size_t rows_without_fix_ = 0;
};

}  // namespace slamscope::recipes
