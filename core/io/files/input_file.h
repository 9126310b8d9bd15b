#pragma once

#include <filesystem>
#include <string>

namespace slamscope {

/// What was used, ignored and assumed while one log is read.
class Ledger;
/// One that records nothing, for a file that is only probed, or read on its own.
[[nodiscard]] Ledger& no_ledger();

/// Enough of a file to tell its format and its columns.
inline constexpr std::size_t head_bytes = std::size_t{1} << 16U;

/// The whole file; this and read_head() undo gzip. Throws an InputError if it is missing, unreadable, empty
/// or too large.
[[nodiscard]] std::string read_file(const std::filesystem::path& path);

/// The first `head_bytes` of a file; empty if it cannot be read.
[[nodiscard]] std::string read_head(const std::filesystem::path& path);

/// How messages name a file.
[[nodiscard]] inline std::string name_of(const std::filesystem::path& path) {
  return path.filename().string();
}

}  // namespace slamscope
