#pragma once

#include <string>
#include <string_view>

namespace slamscope {

/// Text as UTF-8 with "\n" line ends, from UTF-8, UTF-16, UTF-32 or Windows-1252 with any line ends. Throws
/// an InputError, which names the file `name`, for bytes that are not text.
[[nodiscard]] std::string decode_text(std::string bytes, const std::string& name);

/// The same for the first bytes of a file, less a line that was cut off. Empty if they are not text.
[[nodiscard]] std::string decode_head(std::string bytes);

[[nodiscard]] bool is_utf8(std::string_view text);

}  // namespace slamscope
