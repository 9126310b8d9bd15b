#include "core/io/datasets/keywords.h"

#include "core/io/text/numbers.h"
#include "core/parameters/text.h"

namespace slamscope {

KeywordRow keyword_row(const Table& table, std::size_t row) {
  const std::size_t column = parse_cell(table.cell(row, 0)) ? 1 : 0;  // after an index
  const std::string_view word = table.cell(row, column);
  if (parse_cell(word)) return {};
  // A data frame pads its shorter rows with NaN.
  std::size_t end = table.used_width(row);
  while (end > column + 1 && is_missing(table.cell(row, end - 1))) --end;
  return {lower_case(word), column + 1, end - column - 1};
}

void expect_values(const Table& table, std::size_t row, const KeywordRow& keyword, std::size_t count) {
  if (keyword.values == count) return;
  table.refuse(row,
               in_quotes(table.cell(row, keyword.first - 1)) + " has " + std::to_string(keyword.values) +
                   " numbers; expected " + std::to_string(count) +
                   (row + 1 == table.rows() && keyword.values < count ? " (is the file truncated?)" : ""));
}

}  // namespace slamscope
