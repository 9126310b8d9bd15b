#pragma once

#include "core/diagnosis/inquiry.h"

namespace slamscope::faults {

/// Tries the faults that no local search can reach: mirrors, quarter turns, units, signs, and seconds of
/// delay. It takes the best until none helps, and leaves the noise fitted. Returns whether it took any.
bool search_gross_faults(Inquiry& inquiry, const Progress& progress);

/// Whether the account has changed so much since `before` that the gross search could end otherwise.
[[nodiscard]] bool has_moved_far(const Inquiry& inquiry, const Parameters& before);

/// The robot that reads the same in the mirror image of the world.
[[nodiscard]] Assignments mirror_twin(const Parameters& parameters);
/// The robot that reads the same while it drives the other way round.
[[nodiscard]] Assignments backwards_twin(const Parameters& parameters);

}  // namespace slamscope::faults
