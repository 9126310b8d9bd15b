#pragma once

#include <span>

#include "core/filter/kernel.h"

namespace slamscope {

/// One triangle of a symmetric matrix, in panels of rows. A new row is appended, and moves no other.
class Triangle {
 public:
  /// New entries are zero.
  void grow(int rows);

  [[nodiscard]] double operator()(int i, int j) const { return values_[index(i, j)]; }
  [[nodiscard]] double& operator()(int i, int j) { return values_[index(i, j)]; }

  /// Copies out the whole of a column, padding included.
  void read_column(int column, double* out) const;

  /// The same for two columns side by side, which share their cache lines. `column` is even.
  void read_column_pair(int column, Strided<double> out) const;

  /// Subtracts Σ signs[k]·wₖwₖᵀ in one sweep.
  void subtract_outer(Strided<const double> w, std::span<const double> signs);

  [[nodiscard]] std::size_t bytes() const { return values_.size() * sizeof(double); }

 private:
  /// Panel p holds its rows for the columns up to its own last row, column by column.
  [[nodiscard]] static std::size_t panel_start(std::size_t panel) {
    return panel * (panel + 1) / 2 * panel_rows * panel_rows;
  }
  [[nodiscard]] static std::size_t index(int i, int j) {
    const std::size_t row = i > j ? i : j;
    const std::size_t column = i > j ? j : i;
    return panel_start(row / panel_rows) + column * panel_rows + row % panel_rows;
  }

  int panels_ = 0;
  AlignedDoubles values_;
};

}  // namespace slamscope
