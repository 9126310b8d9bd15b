#pragma once

#include <QString>
#include <string_view>

namespace slamscope {

[[nodiscard]] QString to_qt(std::string_view text);

/// For tooltips and anything else that Qt might take for HTML: users' text stays text.
[[nodiscard]] QString as_rich_text(const QString& plain);

}  // namespace slamscope
