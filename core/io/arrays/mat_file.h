#pragma once

#include "core/io/arrays/arrays.h"

namespace slamscope {

[[nodiscard]] bool is_mat_file(std::string_view head);

/// Reads a MAT file of version 4 to 7.3, whose content is `bytes`. matio and HDF5 can crash or hang on a
/// damaged file, so they run in a process of their own.
[[nodiscard]] Arrays read_mat(const std::filesystem::path& path, std::string_view bytes,
                              const Progress& progress);

}  // namespace slamscope
