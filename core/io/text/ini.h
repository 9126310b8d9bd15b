#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace slamscope {

struct IniEntry {
  std::string section;  ///< in lower case
  std::string key;
  std::string value;
  bool quoted = false;  ///< else the value may still end in a comment
  std::size_t line = 0;
};

/// Reads decoded text. An indented line without "=" continues the value above it. Errors name the file
/// `name`.
[[nodiscard]] std::vector<IniEntry> parse_ini(std::string_view text, const std::string& name);

/// "key = value\n", quoted or wrapped as needed to read back to the same value.
[[nodiscard]] std::string format_ini_entry(std::string_view key, std::string_view value);

}  // namespace slamscope
