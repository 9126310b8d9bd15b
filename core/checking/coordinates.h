#pragma once

#include "core/checking/subject.h"

// The scale on which a theory's numbers are fitted, where a step of 1 means about as much for each. A sigma
// is u = log(1 + σ²/floor²): it moves by factors where it is large, and yet can reach 0.
namespace slamscope::checking {

[[nodiscard]] double moved_number(double value, int id, double step, const Subject& subject);

/// How far a number lies from the given one, in units of how far people's do.
[[nodiscard]] double oddness(double value, int id, const Subject& subject);
/// A loss that grows with it, over these numbers.
[[nodiscard]] double oddness(const Theory& theory, const std::vector<int>& ids, const Subject& subject);

inline constexpr double usual_distance = 4;  ///< that unit, in steps

}  // namespace slamscope::checking
