#pragma once

#include "core/io/arrays/arrays.h"

namespace slamscope {

/// Arrays as bytes, to pass between two processes of this program.
[[nodiscard]] std::string pack_arrays(const Arrays& arrays);

/// Throws an InputError, which names the file `name`, for bytes that pack_arrays did not write.
[[nodiscard]] Arrays unpack_arrays(std::string_view bytes, const std::string& name);

}  // namespace slamscope
