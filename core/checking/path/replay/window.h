#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <span>

#include "core/math/types.h"

namespace slamscope::checking {

/// Given the estimate's own state, a part of a step can be checked whatever the rest of it does.
enum class Audit : std::uint8_t {
  none,
  predict,     ///< only the rows between sightings
  covariance,  ///< only P, which owes next to nothing to the innovations and to predict's mean
  correction,  ///< only Δx = P Hᵀ R⁻¹ y, with their P after the update, which owes nothing to predict's
};

/// The first rows of an estimate, and how they are compared.
struct Window {
  std::size_t rows = 0;
  /// After each row, go on from the estimate's own state. One error then neither hides nor feeds the next.
  bool restarts = false;
  bool uses_extras = false;   ///< its covariance and landmarks too
  Audit audit = Audit::none;  ///< needs restarts

  [[nodiscard]] Window cut_to(std::size_t count) const {
    return {std::min(rows, count), restarts, uses_extras, audit};
  }
};

/// A replayed filter at one row.
struct Replayed {
  Pose pose = Pose::Zero();
  Matrix3 covariance = Matrix3::Zero();
  std::span<const Point> landmarks = {};  ///< those of the estimate's columns; NaN until mapped
};

/// Gets the index into the pairing's rows, and returns whether to go on.
using RowVisitor = std::function<bool(std::size_t, const Replayed&)>;

}  // namespace slamscope::checking
