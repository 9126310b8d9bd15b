#pragma once

#include <cmath>

#include "core/geometry/types.h"

namespace slamscope {

[[nodiscard]] inline Matrix3 symmetric(const Matrix3& matrix) { return (matrix + matrix.transpose()) / 2; }

/// The factors of S = L·diag(signs)·Lᵀ, for the leading `size` rows of a symmetric matrix.
struct Whitening {
  Matrix3 inverse = Matrix3::Zero();  ///< L⁻¹, padded with zeros
  Vector3 signs = Vector3::Ones();
  double determinant = 1;  ///< of S
  bool singular = false;

  Whitening(const Matrix3& s, int size) {
    // Gram-Schmidt on the unit vectors, with S as the inner product.
    for (int i = 0; i < size; ++i) {
      Vector3 row = Vector3::Unit(i);
      for (int j = 0; j < i; ++j) row -= signs[j] * inverse.row(j).dot(s.col(i)) * inverse.row(j).transpose();
      const double pivot = row.dot(s.col(i));
      singular = !(std::abs(pivot) > 1e-14 * std::abs(s(i, i))) || !(std::abs(pivot) > 1e-100);
      if (singular) return;
      signs[i] = pivot > 0 ? 1 : -1;
      inverse.row(i) = row / std::sqrt(std::abs(pivot));
      determinant *= pivot;
    }
  }

  [[nodiscard]] bool positive() const { return !singular && signs.minCoeff() > 0; }

  /// vᵀ S⁻¹ v
  [[nodiscard]] double squared_distance(const Vector3& vector) const {
    return (inverse * vector).cwiseAbs2().dot(signs);
  }
};

}  // namespace slamscope
