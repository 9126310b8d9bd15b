#include "core/filter/compression.h"

#include <algorithm>
#include <cmath>

#include <Eigen/Core>

namespace slamscope {
namespace {

constexpr int cached_rows = 64;  // of W at a time, so that they stay in the nearest cache

using RowsOfW = Eigen::Map<Eigen::MatrixXd, 0, Eigen::OuterStride<>>;

RowsOfW rows_from(Strided<double> w, int first, int rows, int columns) {
  return {w.data + first, std::min(cached_rows, rows - first), columns, Eigen::OuterStride<>(w.stride)};
}

/// WᵀW, with its rows padded to whole panels.
Eigen::MatrixXd gram_matrix(Strided<double> w, int rows, int columns) {
  const int padded = whole_panels(columns);
  Eigen::MatrixXd gram = Eigen::MatrixXd::Zero(padded, columns);
  Eigen::MatrixXd transposed = Eigen::MatrixXd::Zero(padded, cached_rows);
  for (int first = 0; first < rows; first += cached_rows) {
    const RowsOfW part = rows_from(w, first, rows, columns);
    transposed.topLeftCorner(columns, part.rows()) = part.transpose();
    multiply_add({gram.data(), padded}, {transposed.data(), padded}, {part.data(), w.stride}, padded, columns,
                 static_cast<int>(part.rows()));
  }
  return gram;
}

/// An orthonormal basis of a Gram matrix's range, from its pivoted Cholesky factor. What is left of the
/// diagonal at the end is the squared length of what the basis misses, and is rounding noise.
Eigen::MatrixXd range_basis(Eigen::MatrixXd gram) {
  const Eigen::Index size = gram.cols();
  const double noise = 1e-14 * gram.diagonal().maxCoeff();
  Eigen::MatrixXd basis(size, size);
  Eigen::Index rank = 0;
  for (Eigen::Index pivot = 0; rank < size && gram.diagonal().maxCoeff(&pivot) > noise; ++rank) {
    Eigen::VectorXd column = gram.col(pivot) / std::sqrt(gram(pivot, pivot));
    const Eigen::VectorXd negated = -column;
    multiply_add({gram.data(), gram.rows()}, {column.data(), 0}, {negated.data(), 1},
                 static_cast<int>(gram.rows()), static_cast<int>(size), 1);
    auto direction = column.head(size);
    for (int pass = 0; pass < 2; ++pass) {
      for (Eigen::Index j = 0; j < rank; ++j) direction -= basis.col(j).dot(direction) * basis.col(j);
    }
    basis.col(rank) = direction.normalized();
  }
  return basis.leftCols(rank);
}

}  // namespace

int compress_columns(Strided<double> w, int rows, int columns) {
  const Eigen::MatrixXd basis = range_basis(gram_matrix(w, rows, columns));
  const int rank = static_cast<int>(basis.cols());
  Eigen::MatrixXd product(cached_rows, rank);
  for (int first = 0; first < rows; first += cached_rows) {
    RowsOfW part = rows_from(w, first, rows, columns);
    product.setZero();
    multiply_add({product.data(), cached_rows}, {part.data(), w.stride}, {basis.data(), columns},
                 static_cast<int>(part.rows()), rank, columns);
    part.leftCols(rank) = product.topRows(part.rows());
  }
  return rank;
}

}  // namespace slamscope
