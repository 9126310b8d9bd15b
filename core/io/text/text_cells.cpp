#include "core/io/text/text_cells.h"

namespace slamscope {
namespace {

bool needs_apostrophe(std::string_view text) {
  if (text.empty()) return false;
  constexpr std::string_view digits = "0123456789";
  if (digits.find(text[0]) == std::string_view::npos)
    return std::string_view("=+-@\t\r#%/").find(text[0]) != std::string_view::npos;
  const bool is_plain_number = text.find_first_not_of(digits) == std::string_view::npos && text.size() < 12 &&
                               (text[0] != '0' || text.size() == 1);
  return !is_plain_number;
}

}  // namespace

std::string quoted_cell(const std::string& text) {
  if (text.find_first_of(",;\"\n\t ") == std::string::npos) return text;
  std::string quoted = "\"";
  for (const char letter : text) quoted.append(letter == '"' ? 2 : 1, letter);
  return quoted + '"';
}

std::string guarded_text(const std::string& text) { return needs_apostrophe(text) ? "'" + text : text; }

std::string cell_from_text(const std::string& text) { return quoted_cell(guarded_text(text)); }

std::string text_from_cell(std::string_view cell) {
  if (cell.starts_with('\'') && needs_apostrophe(cell.substr(1))) cell.remove_prefix(1);
  std::string text(cell);
  for (std::size_t at = 0; (at = text.find("\"\"", at)) != std::string::npos; ++at) text.erase(at, 1);
  return text;
}

}  // namespace slamscope
