#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

#include "core/platform/progress.h"

namespace slamscope::bags {

[[nodiscard]] inline bool is_zstd(std::string_view head) { return head.starts_with("\x28\xB5\x2F\xFD"); }

/// Undoes "bz2", "lz4" or "zstd", into a buffer that it keeps from one chunk to the next.
class Unpacker {
 public:
  /// Valid until the next call. Without a `size` the data may be cut off, and gives as much as it holds.
  /// Throws an InputError that begins with `where`.
  [[nodiscard]] std::string_view unpack(std::string_view method, std::string_view packed,
                                        std::optional<std::uint64_t> size, const std::string& where);

 private:
  std::string buffer_;
};

/// For a whole file in zstd or gzip. Without `to`, only returns its first bytes.
std::string unpack_file(const std::filesystem::path& from, const std::filesystem::path& to,
                        const Progress& progress);

}  // namespace slamscope::bags
