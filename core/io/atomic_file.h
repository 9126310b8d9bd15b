#pragma once

#include <filesystem>
#include <string_view>

namespace slamscope {

/// Replaces the file in one step. On failure, throws an InputError and leaves an existing file untouched.
void write_atomically(const std::filesystem::path& path, std::string_view content);

}  // namespace slamscope
