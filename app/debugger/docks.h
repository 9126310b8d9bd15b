#pragma once

#include <QDockWidget>

namespace slamscope {

/// A dock behind another's tab still counts as visible to Qt, which only moves it out of the window.
[[nodiscard]] inline bool on_screen(const QDockWidget& dock) {
  return dock.isVisible() && (dock.isFloating() || dock.geometry().right() >= 0);
}

inline void bring_forward(QDockWidget& dock) {
  dock.show();
  dock.raise();
}

}  // namespace slamscope
