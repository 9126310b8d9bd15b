#pragma once

#include <filesystem>
#include <string_view>

namespace slamscope {

/// Throws an InputError if the name promises another format than `ending`, such as ".csv". A name that
/// promises none, such as "out.txt" or "out", is taken.
void refuse_other_format(const std::filesystem::path& output, std::string_view ending);

}  // namespace slamscope
