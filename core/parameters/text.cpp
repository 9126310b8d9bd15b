#include "core/parameters/text.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <numeric>

#include "core/math/angle.h"
#include "core/platform/input_error.h"

namespace slamscope {
namespace {

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 0; j < b.size(); ++j) {
      const std::size_t substitution = diagonal + (letter == b[j] ? 0 : 1);
      diagonal = row[j + 1];
      row[j + 1] = std::min({substitution, row[j] + 1, row[j + 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

std::string_view trim(std::string_view text) {
  constexpr std::string_view blanks = " \t\r\n";
  const std::size_t first = text.find_first_not_of(blanks);
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(blanks) - first + 1);
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return lower;
}

std::string in_quotes(std::string_view text) {
  std::size_t length = std::min<std::size_t>(text.size(), 80);
  while (length > 0 && length < text.size() && (text[length] & 0xC0) == 0x80)
    --length;  // whole UTF-8 letters
  std::string quoted = "\"";
  return quoted.append(text.substr(0, length)).append(length < text.size() ? "…\"" : "\"");
}

std::string join(std::span<const std::string> parts, std::string_view separator) {
  std::string joined;
  for (const std::string& part : parts) {
    if (&part != parts.data()) joined += separator;
    joined += part;
  }
  return joined;
}

std::vector<std::string_view> split(std::string_view text, std::string_view separators) {
  std::vector<std::string_view> pieces;
  while (!text.empty()) {
    const std::size_t end = std::min(text.find_first_of(separators), text.size());
    if (const std::string_view piece = trim(text.substr(0, end)); !piece.empty()) pieces.push_back(piece);
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return pieces;
}

std::optional<double> parse_number(std::string_view text) {
  text = trim(text);
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  if (text.empty()) return std::nullopt;
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(value)) return std::nullopt;
  return value;
}

std::optional<double> parse_angle(std::string_view text) {
  text = trim(text);
  if (text.ends_with("rad")) return parse_number(text.substr(0, text.size() - 3));
  for (const std::string_view suffix : {"deg", "°"}) {
    if (!text.ends_with(suffix)) continue;
    const auto value = parse_number(text.substr(0, text.size() - suffix.size()));
    return value ? std::optional(radians(*value)) : std::nullopt;
  }
  return parse_number(text);
}

std::string format_number(double value) {
  std::array<char, 32> buffer{};
  char* const end = buffer.data() + buffer.size();
  const bool whole = std::abs(value) < 1e15 && value == std::floor(value);  // 100000, not 1e+05
  return {buffer.data(), whole ? std::to_chars(buffer.data(), end, value, std::chars_format::fixed).ptr
                               : std::to_chars(buffer.data(), end, value).ptr};
}

std::string format_number(double value, int digits) {
  if (std::abs(value) >= std::pow(10.0, digits) - 0.5 && std::abs(value) < 1e7) {
    return format_number(std::round(value));
  }
  std::array<char, 32> buffer{};
  char* const end = buffer.data() + buffer.size();
  return {buffer.data(), std::to_chars(buffer.data(), end, value, std::chars_format::general, digits).ptr};
}

std::vector<std::vector<double>> parse_rows(std::string_view name, std::string_view text, std::size_t least,
                                            std::size_t most) {
  std::vector<std::vector<double>> rows;
  for (const std::string_view entry : split(text, ";\n")) {
    const auto refuse = [&](const std::string& cause) {
      return InputError(std::string(name) + ", entry " + std::to_string(rows.size() + 1) + ": " + cause);
    };
    std::vector<double> row;
    for (const std::string_view word : split(entry, " \t,")) {
      const auto value = parse_angle(word);
      if (!value) throw refuse(in_quotes(word) + " is not a number");
      row.push_back(*value);
    }
    if (row.size() < least || row.size() > most) {
      throw refuse(in_quotes(entry) + " has " + std::to_string(row.size()) + " numbers; expected " +
                   std::to_string(least) + (most > least ? " to " + std::to_string(most) : ""));
    }
    rows.push_back(std::move(row));
  }
  return rows;
}

std::string format_rows(const std::vector<std::vector<double>>& rows) {
  std::string text;
  for (const auto& row : rows) {
    if (!text.empty()) text += ';';
    for (const double value : row) {
      if (!text.empty()) text += ' ';
      text += format_number(value);
    }
  }
  return text;
}

std::string nearest_word(std::string_view word, std::span<const std::string> candidates) {
  const std::string lower = lower_case(word.substr(0, 100));
  const auto distance = [&](const std::string& candidate) {
    // A key without its section is as good as one slip of the finger.
    const std::string_view key = std::string_view(candidate).substr(candidate.find('.') + 1);
    return std::min(edit_distance(lower, candidate), edit_distance(lower, key) + 1);
  };
  const auto nearest =
      std::min_element(candidates.begin(), candidates.end(),
                       [&](const auto& a, const auto& b) { return distance(a) < distance(b); });
  return nearest == candidates.end() ? std::string() : *nearest;
}

}  // namespace slamscope
