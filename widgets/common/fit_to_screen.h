#pragma once

#include <QScreen>
#include <QWidget>

#include "widgets/theme/theme.h"

namespace slamscope {

/// Gives a dialog this size at the theme's scale, or as much of it as leaves room for its frame on the
/// screen.
inline void fit_to_screen(QWidget& dialog, const QSize& wanted) {
  dialog.resize((wanted * theme().scale).boundedTo(dialog.screen()->availableSize() - QSize(20, 60)));
}

}  // namespace slamscope
