#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace slamscope {

/// A cell as programs and spreadsheets write numbers: with a decimal point or comma, in scientific notation,
/// or infinite. NaN if the cell is empty or says that it is; empty if it holds anything else.
[[nodiscard]] std::optional<double> parse_cell(std::string_view cell);

/// The same number in the plain spelling that std::from_chars reads.
[[nodiscard]] std::string plain_spelling(std::string_view cell);

/// Whether a cell holds a number or a date, as opposed to words or nothing.
[[nodiscard]] bool is_datum(std::string_view cell);

/// The items of a cell such as "1.5|2", "1.5; 2", "[1.5, 2]", "[(1, 2), (3, 4)]" or "array('f', [1.5, 2])".
[[nodiscard]] std::vector<std::string_view> items_of_cell(std::string_view cell);

/// Whether a cell is empty, or says that it is.
[[nodiscard]] bool is_missing(std::string_view cell);

/// A setting's value, with a decimal comma made a point. Throws an InputError for one like "1,000".
[[nodiscard]] std::string with_decimal_point(std::string value);

/// Whether the cell is like "1,234", where `mark` could be a decimal mark or a thousands separator.
[[nodiscard]] bool could_group_thousands(std::string_view cell, char mark);

}  // namespace slamscope
