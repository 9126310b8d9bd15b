#pragma once

#include <QIcon>

namespace slamscope {

enum class Icon {
  first,
  back,
  play,
  pause,
  forward,
  last,
  gallery,
  open,
  fit,
  follow,
  pin,
  reset,
  close,
  detach,
  folded,
  unfolded
};

/// Drawn on demand, so it is sharp at any size and follows the theme.
[[nodiscard]] QIcon icon(Icon which);

}  // namespace slamscope
