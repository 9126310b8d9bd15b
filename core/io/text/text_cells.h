#pragma once

#include <string>
#include <string_view>

namespace slamscope {

/// In double quotes, if it holds anything that could divide cells.
[[nodiscard]] std::string quoted_cell(const std::string& text);

/// A user's text as a CSV cell. What a spreadsheet would take for a formula, a date or another number gets an
/// apostrophe in front.
[[nodiscard]] std::string cell_from_text(const std::string& text);
/// The same without the quotes, for the clipboard.
[[nodiscard]] std::string guarded_text(const std::string& text);

/// The reverse, for a cell whose outer quotes are gone.
[[nodiscard]] std::string text_from_cell(std::string_view cell);

}  // namespace slamscope
