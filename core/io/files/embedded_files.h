#pragma once

#include <span>
#include <string_view>

namespace slamscope {

struct EmbeddedFile {
  std::string_view name;  ///< relative to datasets/
  std::string_view content;
};

/// The files under datasets/, compiled into the program and sorted by name.
[[nodiscard]] std::span<const EmbeddedFile> embedded_files();

}  // namespace slamscope
