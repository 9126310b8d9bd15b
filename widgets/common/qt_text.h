#pragma once

#include <QString>
#include <filesystem>
#include <string_view>

namespace slamscope {

[[nodiscard]] QString to_qt(std::string_view text);

/// A file's name need not be UTF-8. These two carry every byte there and back.
[[nodiscard]] QString path_to_qt(const std::filesystem::path& path);
[[nodiscard]] std::filesystem::path path_from_qt(const QString& path);

/// For tooltips and anything else that Qt might take for HTML: users' text stays text.
[[nodiscard]] QString as_rich_text(const QString& plain);

}  // namespace slamscope
