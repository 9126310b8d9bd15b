#pragma once

#include <functional>
#include <span>

#include "core/geometry/types.h"

namespace slamscope::checking {

/// The first rows of an estimate, and how they are compared.
struct Window {
  std::size_t rows = 0;
  /// After each row, go on from the estimate's own state. One error then neither hides nor feeds the next.
  bool restarts = false;
  bool uses_extras = false;  ///< its covariance and landmarks too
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
