#pragma once

#include "core/checking/climb.h"

namespace slamscope::checking {

/// The faults of a theory that comes close without holding, as far as nothing else can stand in for them.
struct Suspicion {
  Theory closest;
  BugForms bugs{};
  Place place = Place::none;
};

/// Finds the theory that comes closest, then searches again without each of its faults in turn. A fault is
/// suspected only if the best theory without it is far worse.
[[nodiscard]] Suspicion weigh_faults(Judge& judge, const std::vector<Theory>& seeds, const Window& window,
                                     double work);

}  // namespace slamscope::checking
