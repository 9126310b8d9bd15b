#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace slamscope {

/// One of the files that are written into a folder together.
struct OutputFile {
  std::string name;
  std::optional<std::string> content;  ///< empty: there is none this time
};

/// The names of those files in the folder that write_folder() would replace or remove.
[[nodiscard]] std::vector<std::string> files_replaced(const std::filesystem::path& folder,
                                                      std::span<const OutputFile> files);

/// Writes all the files or none, into a folder that is made if need be. Where it holds an earlier set, those
/// that have no content this time are removed. Throws an InputError, also if one of `inputs` would be
/// replaced.
void write_folder(const std::filesystem::path& folder, std::span<const OutputFile> files,
                  std::span<const std::filesystem::path> inputs);

}  // namespace slamscope
