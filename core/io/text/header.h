#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/io/tables/import_choices.h"
#include "core/io/text/columns.h"
#include "core/io/text/table.h"

namespace slamscope {

/// The names of a table's columns, and where its data begins.
struct Header {
  std::vector<std::string> cells;
  std::vector<std::optional<Heading>> headings;  ///< one for each cell
  std::size_t first_row = 0;
  bool written = true;  ///< in the file, as opposed to given by the format or the user

  [[nodiscard]] bool names(Column column) const;
};

/// The row above the data, or else the comment, that names the most known columns, and at least two.
[[nodiscard]] std::optional<Header> find_header(const Table& table);

/// A header that the user gave, as one meaning for each column.
[[nodiscard]] Header given_header(const Table& table, const std::vector<std::string>& meanings);

/// What the file calls the columns of the data from `first_row` on, known words or not. May be empty.
[[nodiscard]] std::vector<std::string> written_names(const Table& table, std::size_t first_row);

/// The header of a format whose columns have fixed places. A row index in front of them is skipped.
[[nodiscard]] Header fixed_header(const Table& table, const std::vector<Column>& columns);

/// Whether the first column only counts the rows from `first_row` on.
[[nodiscard]] bool has_row_index(const Table& table, std::size_t first_row);

/// For rows that begin with a word such as ODOM: that they need a recipe. Else empty.
[[nodiscard]] std::string recipe_advice(const Table& table);

[[nodiscard]] TablePreview preview_of(const Table& table, const std::vector<std::string>& assigned = {});

}  // namespace slamscope
