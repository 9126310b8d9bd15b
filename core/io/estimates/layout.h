#pragma once

#include <string>
#include <vector>

#include "core/io/text/records.h"

namespace slamscope::estimates {

/// The file as an upright table with named columns. Each guess that this takes is added to `notes`.
[[nodiscard]] Records open_estimate(const std::filesystem::path& path, std::vector<std::string>& notes);

[[noreturn]] void refuse_estimate(const std::string& file, const std::string& cause);

}  // namespace slamscope::estimates
