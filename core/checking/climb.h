#pragma once

#include <functional>
#include <vector>

#include "core/checking/judge.h"

namespace slamscope::checking {

struct Effort {
  int patience = 0;  ///< how many steps may bring nothing before the search gives up
  bool adds_bugs = true;
  bool turns_knobs = false;                        ///< for a bug that is on no list
  std::function<bool(const Theory&)> avoids = {};  ///< where the search must not go
};

/// A best-first search, on one window, for a theory that holds. Returns the best that it found.
[[nodiscard]] Trial climb(Judge& judge, const std::vector<Theory>& seeds, const Window& window,
                          const Effort& effort);

}  // namespace slamscope::checking
