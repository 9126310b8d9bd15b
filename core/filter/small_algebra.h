#pragma once

#include <cmath>
#include <limits>

#include "core/math/types.h"

namespace slamscope {

[[nodiscard]] inline Matrix3 symmetric(const Matrix3& nearly) {
  Matrix3 matrix = nearly;
  matrix(0, 1) = matrix(1, 0) = (matrix(0, 1) + matrix(1, 0)) / 2;
  matrix(0, 2) = matrix(2, 0) = (matrix(0, 2) + matrix(2, 0)) / 2;
  matrix(1, 2) = matrix(2, 1) = (matrix(1, 2) + matrix(2, 1)) / 2;
  return matrix;
}

/// The factors of S = L·diag(signs)·Lᵀ, for the leading `size` rows of a symmetric matrix.
struct Whitening {
  Matrix3 inverse = Matrix3::Zero();  ///< L⁻¹, padded with zeros
  Vector3 signs = Vector3::Ones();
  double determinant = 1;  ///< of S
  bool singular = false;

  [[gnu::always_inline]] Whitening(const Matrix3& s, int size) {
    // Gaussian elimination: each row of L⁻¹ takes out of its reading what the earlier ones explain.
    if (size < 1 || !set_row(0, 1, 0, 0, s(0, 0), s(0, 0)) || size < 2) return;
    const double l10 = s(0, 1) / s(0, 0);
    const double second_pivot = s(1, 1) - l10 * s(0, 1);
    if (!set_row(1, -l10, 1, 0, second_pivot, s(1, 1)) || size < 3) return;
    const double l20 = s(0, 2) / s(0, 0);
    const double left_over = s(1, 2) - l10 * s(0, 2);
    const double l21 = left_over / second_pivot;
    set_row(2, l21 * l10 - l20, -l21, 1, s(2, 2) - l20 * s(0, 2) - l21 * left_over, s(2, 2));
  }

  [[nodiscard]] bool positive() const { return !singular && signs[0] > 0 && signs[1] > 0 && signs[2] > 0; }

  /// vᵀ S⁻¹ v
  [[nodiscard]] double squared_distance(const Vector3& vector) const {
    return (inverse * vector).cwiseAbs2().dot(signs);
  }

 private:
  [[gnu::always_inline]] bool set_row(int i, double a, double b, double c, double pivot, double variance) {
    singular = !(std::abs(pivot) > 1e-14 * std::abs(variance)) || !(std::abs(pivot) > 1e-100);
    if (singular) return false;
    const double scale = 1 / std::sqrt(std::abs(pivot));
    inverse(i, 0) = a * scale;
    inverse(i, 1) = b * scale;
    inverse(i, 2) = c * scale;
    signs[i] = pivot > 0 ? 1 : -1;
    determinant *= pivot;
    return true;
  }
};

/// eᵀ P⁻¹ e; NaN while P is singular.
[[nodiscard]] inline double pose_nees(const Vector3& error, const Matrix3& covariance) {
  const Whitening whitening(covariance, 3);
  const bool usable = whitening.positive() && whitening.determinant > 1e-12 * covariance.diagonal().prod();
  return usable ? whitening.squared_distance(error) : std::numeric_limits<double>::quiet_NaN();
}

}  // namespace slamscope
