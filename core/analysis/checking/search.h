#pragma once

#include "core/analysis/checking/climb.h"

namespace slamscope::checking {

/// How far a search got.
struct Lead {
  Theory theory;  ///< the one that held longest
  Window proven;  ///< the rows in which it holds, and how; none if nothing held
  bool explains_all = false;
  Theory closest;  ///< the best where the search stopped
  Window stuck;    ///< and that place
};

/// Where to start: the given filter, under each reading of the file.
[[nodiscard]] std::vector<Theory> first_theories(const Subject& subject);

/// Finds a theory that holds in the opening rows, follows it until it fails, and searches again from there.
[[nodiscard]] Lead pursue(Judge& judge, std::vector<Theory> seeds, const Effort& effort,
                          bool uses_extras = false);

/// Takes out each bug, probe and choice that the proven rows do not need.
[[nodiscard]] Theory simplest(Judge& judge, Theory theory, const Window& proven);

}  // namespace slamscope::checking
