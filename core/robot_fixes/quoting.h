#pragma once

#include <string>
#include <string_view>

// Names from a log, as text in other languages. A control character becomes a blank, and a byte that is no
// UTF-8 becomes U+FFFD.
namespace slamscope {

/// For a comment that ends with its line.
[[nodiscard]] std::string one_line(std::string_view text);
/// For an element or an attribute of XML or HTML. Line ends are kept.
[[nodiscard]] std::string xml_text(std::string_view text);
/// With no "--", which would end the comment.
[[nodiscard]] std::string xml_comment(std::string_view text);
/// A key or a value, in quotes unless it is a plain name.
[[nodiscard]] std::string yaml_text(std::string_view text);
/// One argument of a POSIX shell, in quotes if need be. It keeps every byte.
[[nodiscard]] std::string shell_word(std::string_view text);

}  // namespace slamscope
