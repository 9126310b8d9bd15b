#pragma once

#include "core/diagnosis/comparison/comparison.h"

// What remains between the wheels and one source, under the best account. Neither test knows any cause.
namespace slamscope::faults {

/// The quantity, if any, whose errors are about as large as the motion, and are not the source's own noise.
[[nodiscard]] std::optional<Quantity> gross_disagreement(const Comparison& comparison,
                                                         const Calibration& calibration, std::size_t source);

/// The part of the errors that can be foretold from the motion, the time or the reading, in stretches of the
/// log that were held out. Noise has none.
struct Leftover {
  double share = 0;  ///< of their variance
  double cost = 0;   ///< that part of the rows' cost
  Quantity quantity = Quantity::length;

  double windows = 1;  ///< that fit into the log end to end

  [[nodiscard]] bool looks_like_noise() const {
    constexpr double most_share = 0.25;  // healthy real robots stay under this
    constexpr double by_chance = 3;      // windows' worth
    return share < most_share + by_chance / windows;
  }
};

using Leftovers = std::array<Leftover, quantities>;

/// By source.
[[nodiscard]] std::vector<Leftovers> leftovers_of(const Comparison& comparison);

}  // namespace slamscope::faults
