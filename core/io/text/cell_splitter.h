#pragma once

#include <string_view>
#include <vector>

namespace slamscope {

/// As a delimiter: any run of spaces and tabs.
inline constexpr char blank_delimiter = ' ';

/// Takes one row off the front of `text`, and appends its cells, trimmed and unquoted, to `cells`. A quoted
/// cell may span lines. False if a quote is never closed.
bool split_row(std::string_view& text, char delimiter, std::vector<std::string_view>& cells);

/// How many characters at the start of a line mark it as a comment; 0 for any other line.
[[nodiscard]] std::size_t comment_mark(std::string_view line);

/// Of tab, semicolon, comma and blanks, the one that cuts the first lines into the most numbers.
[[nodiscard]] char find_delimiter(std::string_view text);

}  // namespace slamscope
