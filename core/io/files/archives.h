#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "core/platform/progress.h"
#include "core/platform/temporary_files.h"

namespace slamscope {

[[nodiscard]] inline bool is_gzip(std::string_view head) { return head.starts_with("\x1F\x8B\x08"); }

/// Throws an InputError, which names the file `name`, if the data is damaged or unpacks to too much.
[[nodiscard]] std::string gunzip(std::string_view bytes, const std::string& name);
/// As much of a file's head as its first bytes hold.
[[nodiscard]] std::string gunzip_head(std::string_view bytes);

/// Whether this is a zip archive of files, as opposed to one of NumPy arrays alone.
[[nodiscard]] bool is_zipped_log(const std::filesystem::path& path);

/// Unpacks into `scratch`, and returns what to open: the archive's one file, or the folder that holds them
/// all.
[[nodiscard]] std::filesystem::path unzip(const std::filesystem::path& archive,
                                          const TemporaryFolder& scratch, const Progress& progress);

}  // namespace slamscope
