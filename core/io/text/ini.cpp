#include "core/io/text/ini.h"

#include <algorithm>
#include <charconv>
#include <optional>

#include "core/io/text/encoding.h"
#include "core/parameters/text.h"
#include "core/platform/input_error.h"

namespace slamscope {
namespace {

/// Also of the no-break spaces that come with text pasted from a page.
std::string_view trim_ini(std::string_view text) {
  constexpr std::string_view no_break = "\u00A0";
  for (text = trim(text); text.starts_with(no_break);) text = trim(text.substr(no_break.size()));
  while (text.ends_with(no_break)) text = trim(text.substr(0, text.size() - no_break.size()));
  return text;
}

bool is_ini_comment(std::string_view text) {
  return text.empty() || text[0] == '#' || text[0] == ';' || text.starts_with("//");
}

/// The text between double quotes, with \", \\ and \xNN undone. Empty unless the quotes span the whole value.
std::optional<std::string> unquote_ini(std::string_view text) {
  if (!text.starts_with('"')) return std::nullopt;
  std::string value;
  for (std::size_t i = 1; i < text.size(); ++i) {
    const std::string_view rest = text.substr(i);
    unsigned char byte = 0;
    if (rest[0] == '"') return is_ini_comment(trim_ini(rest.substr(1))) ? std::optional(value) : std::nullopt;
    if (rest.starts_with("\\\"") || rest.starts_with("\\\\")) {
      value += text[++i];
    } else if (rest.starts_with("\\x") && rest.size() > 3 &&
               std::from_chars(&rest[2], &rest[2] + 2, byte, 16).ptr == &rest[2] + 2) {
      value += static_cast<char>(byte);
      i += 3;
    } else {
      value += rest[0];
    }
  }
  return std::nullopt;
}

bool is_control_byte(char byte) { return static_cast<unsigned char>(byte) < 0x20; }

std::string quote_ini(std::string_view value) {
  constexpr std::string_view digits = "0123456789abcdef";
  const bool readable = is_utf8(value);
  std::string text = "\"";
  for (const char letter : value) {
    const auto byte = static_cast<unsigned char>(letter);
    if (is_control_byte(letter) || (byte >= 0x80 && !readable)) {
      text += {'\\', 'x', digits[byte / 16], digits[byte % 16]};
      continue;
    }
    if (letter == '"' || letter == '\\') text += '\\';
    text += letter;
  }
  return text + '"';
}

/// Breaks a list of numbers after its semicolons, so that it stays readable and diffs well.
std::string wrap_list(std::string_view value) {
  constexpr std::size_t width = 90;
  if (value.find_first_not_of("0123456789+-.e; ") != std::string_view::npos) return std::string(value);
  std::string text;
  while (value.size() > width) {
    const std::size_t cut = std::min(value.rfind("; ", width), value.find("; ", width));
    if (cut == std::string_view::npos || value[cut + 2] == ' ' || value[cut + 2] == ';') break;
    text.append(value.substr(0, cut + 1)).append("\n    ");
    value.remove_prefix(cut + 2);
  }
  return text.append(value);
}

}  // namespace

std::vector<IniEntry> parse_ini(std::string_view text, const std::string& name) {
  std::vector<IniEntry> entries;
  std::string section;
  bool can_continue = false;
  for (std::size_t number = 1; !text.empty(); ++number) {
    const std::string_view raw = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(raw.size() + 1, text.size()));
    const std::string_view line = trim_ini(raw);
    if (is_ini_comment(line)) continue;
    const bool indented = raw[0] == ' ' || raw[0] == '\t';
    const std::size_t close = line.find(']');
    if (line[0] == '[' && close != std::string_view::npos &&
        is_ini_comment(trim_ini(line.substr(close + 1)))) {
      section = lower_case(trim_ini(line.substr(1, close - 1)));
      can_continue = false;
    } else if (indented && can_continue && line.find('=') == std::string_view::npos) {
      std::string& value = entries.back().value;
      value.append(value.empty() ? "" : " ").append(trim_ini(line.substr(0, line.find(" #"))));
    } else if (const std::size_t equals = line.find_first_of("=:"); equals != std::string_view::npos) {
      const std::string_view value = trim_ini(line.substr(equals + 1));
      const std::optional<std::string> quoted = unquote_ini(value);
      entries.push_back({section, std::string(trim_ini(line.substr(0, equals))),
                         quoted.value_or(std::string(value)), quoted.has_value(), number});
      can_continue = !quoted;
    } else {
      throw InputError(name + ", line " + std::to_string(number) + ": " + in_quotes(line) +
                       " is neither \"[section]\" nor \"key = value\"");
    }
  }
  return entries;
}

std::string format_ini_entry(std::string_view key, std::string_view value) {
  const bool plain = value == trim_ini(value) && !value.starts_with('"') && !value.starts_with(';') &&
                     value.find_first_of("#\\") == std::string_view::npos &&
                     value.find(" ;") == std::string_view::npos &&
                     std::none_of(value.begin(), value.end(), is_control_byte) && is_utf8(value);
  return std::string(key) + (value.empty() ? " =" : " = ") + (plain ? wrap_list(value) : quote_ini(value)) +
         '\n';
}

}  // namespace slamscope
