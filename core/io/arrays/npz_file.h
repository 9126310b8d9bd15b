#pragma once

#include <optional>

#include "core/io/arrays/arrays.h"

namespace slamscope {

[[nodiscard]] inline bool is_zip_file(std::string_view head) {
  return head.starts_with("PK\x03\x04") || head.starts_with("PK\x05\x06");
}

/// One .npy array. Empty if it is not a real scalar, vector or matrix. Errors begin with `name`.
[[nodiscard]] std::optional<Array> parse_npy(std::string_view bytes, const std::string& name);

/// Adds that array under `variable`; of a structured one, each field as "variable.field".
void add_npy(std::string_view bytes, const std::string& variable, const std::string& name, Arrays& arrays);

[[nodiscard]] Arrays parse_npz(std::string_view bytes, const std::string& name,
                               const Progress& progress = {});

}  // namespace slamscope
