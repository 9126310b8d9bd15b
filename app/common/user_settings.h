#pragma once

#include <QSettings>

namespace slamscope {

[[nodiscard]] inline QSettings user_settings() { return QSettings("slamscope", "slamscope"); }

}  // namespace slamscope
