#include "core/robot_fixes/quoting.h"

#include <algorithm>
#include <array>

#include <unicode/uchar.h>
#include <unicode/unistr.h>

#include "core/parameters/text.h"

namespace slamscope {
namespace {

std::string printable_text(std::string_view text, bool keeps_lines) {
  icu::UnicodeString wide =
      icu::UnicodeString::fromUTF8({text.data(), static_cast<std::int32_t>(text.size())});
  for (std::int32_t i = 0; i < wide.length(); ++i) {
    const auto type = u_charType(wide[i]);
    const bool ends_line = type == U_LINE_SEPARATOR || type == U_PARAGRAPH_SEPARATOR;
    if ((type == U_CONTROL_CHAR || ends_line || wide[i] >= 0xFFFE) && !(keeps_lines && wide[i] == '\n'))
      wide.setCharAt(i, ' ');
  }
  std::string printable;
  return wide.toUTF8String(printable);
}

bool has_only_letters_and(std::string_view text, std::string_view others) {
  return !text.empty() && std::ranges::all_of(text, [&](char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') ||
           others.find(c) != std::string_view::npos;
  });
}

}  // namespace

std::string one_line(std::string_view text) { return printable_text(text, false); }

std::string xml_text(std::string_view text) {
  std::string escaped;
  for (const char c : printable_text(text, true))
    escaped += c == '&'   ? "&amp;"
               : c == '<' ? "&lt;"
               : c == '>' ? "&gt;"
               : c == '"' ? "&quot;"
                          : std::string(1, c);
  return escaped;
}

std::string xml_comment(std::string_view text) {
  std::string inside = printable_text(text, true);
  for (std::size_t at = inside.find("--"); at != std::string::npos; at = inside.find("--", at))
    inside.insert(at + 1, " ");
  return "<!-- " + inside + " -->";
}

std::string yaml_text(std::string_view text) {
  const std::array keywords = {"y", "n", "yes", "no", "on", "off", "true", "false", "null"};
  if (has_only_letters_and(text, "_/") && (text[0] == '/' || (text[0] > '9' && text[0] != '_')) &&
      std::ranges::count(keywords, lower_case(text)) == 0)
    return std::string(text);
  std::string quoted = "'";
  for (const char c : one_line(text)) quoted.append(c == '\'' ? 2 : 1, c);
  return quoted + "'";
}

std::string shell_word(std::string_view text) {
  if (has_only_letters_and(text, "_/.,:=+-@")) return std::string(text);
  std::string quoted = "'";
  for (const char c : text) quoted += c == '\'' ? "'\\''" : std::string(1, c);
  return quoted + "'";
}

}  // namespace slamscope
