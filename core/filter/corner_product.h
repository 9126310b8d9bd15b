#pragma once

#include "core/math/types.h"

namespace slamscope {

/// sum += a·b, over the leading rows × depth of a and depth × columns of b. Small matrices are padded to 3 ×
/// 3, and Eigen would multiply the padding too, in pairs of numbers that straddle the columns.
template <int rows, int depth, int columns, typename Sum, typename A, typename B>
[[gnu::always_inline]] inline void add_product(Sum& sum, const A& a, const B& b) {
#pragma GCC unroll 9
  for (int cell = 0; cell < rows * columns; ++cell) {
    const int i = cell % rows;
    const int j = cell / rows;
    double terms = a(i, 0) * b(0, j);
#pragma GCC unroll 2
    for (int k = 1; k < depth; ++k) terms += a(i, k) * b(k, j);
    sum(i, j) += terms;
  }
}

/// The same product, padded with zeros.
template <int rows, int depth, int columns, typename A, typename B>
[[nodiscard, gnu::always_inline]] inline Matrix3 product(const A& a, const B& b) {
  Matrix3 result = Matrix3::Zero();
  add_product<rows, depth, columns>(result, a, b);
  return result;
}

}  // namespace slamscope
