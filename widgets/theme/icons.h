#pragma once

#include <QIcon>

namespace slamscope {

enum class Icon { back, play, pause, forward, gallery, open, fit, find, reset, close, folded, unfolded };

/// Drawn on demand, so it is sharp at any size and follows the theme.
[[nodiscard]] QIcon icon(Icon which);

}  // namespace slamscope
