#pragma once

#include <filesystem>

namespace slamscope {

/// Changes when a file is written.
struct FileStamp {
  std::filesystem::file_time_type written = {};
  std::uintmax_t size = 0;  ///< 0 also for a file that is not there

  [[nodiscard]] static FileStamp of(const std::filesystem::path& file) {
    std::error_code error;
    const FileStamp stamp{std::filesystem::last_write_time(file, error),
                          std::filesystem::file_size(file, error)};
    return error ? FileStamp() : stamp;
  }
  bool operator==(const FileStamp&) const = default;
};

}  // namespace slamscope
