#pragma once

#include "core/io/text/table.h"

namespace slamscope {

/// A row of a format whose rows begin with a word, such as "ODOMETRY 0.1 0.2 0".
struct KeywordRow {
  std::string word;        ///< in lower case; empty if the row does not begin with one
  std::size_t first = 0;   ///< the column after the word
  std::size_t values = 0;  ///< cells from there on
};

[[nodiscard]] KeywordRow keyword_row(const Table& table, std::size_t row);

/// Throws an InputError unless the row has this many values.
void expect_values(const Table& table, std::size_t row, const KeywordRow& keyword, std::size_t count);

}  // namespace slamscope
