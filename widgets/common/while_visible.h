#pragma once

#include <functional>

class QWidget;

namespace slamscope {

/// Wraps `refresh` so that it runs only while `widget` is visible; a call that was skipped is made up for
/// when the widget is next shown.
[[nodiscard]] std::function<void()> while_visible(QWidget* widget, std::function<void()> refresh);

}  // namespace slamscope
