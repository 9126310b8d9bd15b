#pragma once

#include <filesystem>
#include <span>
#include <string_view>

namespace slamscope {

/// Replaces the file in one step. On failure, throws an InputError and leaves an existing file untouched.
void write_atomically(const std::filesystem::path& path, std::string_view content);

/// Throws an InputError if `output` is one of these files, under any name.
void refuse_to_replace(std::span<const std::filesystem::path> inputs, const std::filesystem::path& output);

/// The same for the content of another file, however large.
void copy_atomically(const std::filesystem::path& from, const std::filesystem::path& to);

}  // namespace slamscope
