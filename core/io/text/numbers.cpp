#include "core/io/text/numbers.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>

#include "core/io/text/stamp.h"
#include "core/parameters/text.h"
#include "core/platform/input_error.h"

namespace slamscope {
namespace {

std::optional<double> parse_plain(std::string_view text) {
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc() && end == text.data() + text.size() ? std::optional(value) : std::nullopt;
}

void replace_all(std::string& text, std::string_view from, std::string_view to) {
  for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos;)
    text.erase(at, from.size()).insert(at, to);
}

/// A quick test that spares plain_spelling() for words. Only "inf", "nan" and the words for nothing begin
/// with a letter.
bool is_plainly_a_word(std::string_view cell) {
  const int initial = cell[0] | 0x20;  // in lower case
  return initial >= 'a' && initial <= 'z' && initial != 'i' && initial != 'n';
}

}  // namespace

std::string plain_spelling(std::string_view cell) {
  std::string text = lower_case(cell);
  replace_all(text, "\u2212", "-");  // the typesetter's minus
  replace_all(text, "\u00A0", " ");
  text = std::string(trim(text));
  if (text.starts_with('+') && !text.starts_with("+-")) text.erase(0, 1);
  std::replace(text.begin(), text.end(), ',', '.');
  std::replace(text.begin(), text.end(), 'd', 'e');  // Fortran's exponent
  return text;
}

std::optional<double> parse_cell(std::string_view cell) {
  constexpr double nothing = std::numeric_limits<double>::quiet_NaN();
  if (cell.empty()) return nothing;
  if (const auto value = parse_plain(cell)) return value;
  if (cell.size() > 64 || is_plainly_a_word(cell)) return std::nullopt;
  const std::string text = plain_spelling(cell);
  if (text.empty() || text == "na" || text == "null" || text == "none") return nothing;
  return parse_plain(text);
}

bool is_datum(std::string_view cell) {
  const auto value = parse_cell(cell);
  return value ? !std::isnan(*value) : parse_date_time(cell).has_value();
}

std::vector<std::string_view> items_of_cell(std::string_view cell) {
  if (const std::size_t open = cell.find('['); cell.starts_with("array(") && open != std::string_view::npos)
    cell = cell.substr(open, cell.rfind(']') - open);
  const bool is_bracketed = cell.find_first_of("[({") != std::string_view::npos;
  // Beside another divider a comma is a decimal mark, unless it is in brackets or has a blank after it.
  const bool commas_divide = is_bracketed || cell.find(", ") != std::string_view::npos ||
                             (cell.find_first_of("|; ") == std::string_view::npos &&
                              cell.find(',') != std::string_view::npos && !parse_cell(cell));
  return split(cell, commas_divide ? "|; \t\n[](){}'," : "|; \t\n");
}

bool is_missing(std::string_view cell) { return std::isnan(parse_cell(cell).value_or(0)); }

std::string with_decimal_point(std::string value) {
  if (could_group_thousands(value, ','))
    throw InputError(in_quotes(value) +
                     " could be read either way; write it with a decimal point, and no thousands separator");
  std::replace(value.begin(), value.end(), ',', '.');
  return value;
}

bool could_group_thousands(std::string_view cell, char mark) {
  if (cell.size() < 5 || cell[cell.size() - 4] != mark) return false;
  if (cell[0] == '-' || cell[0] == '+') cell.remove_prefix(1);
  return cell.size() >= 5 && cell.size() <= 7 && cell[0] != '0' &&
         cell.find_first_of("eE") == std::string_view::npos;
}

}  // namespace slamscope
