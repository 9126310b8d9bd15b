#include "core/filter/triangle.h"

#include <algorithm>
#include <cstring>

namespace slamscope {

void Triangle::grow(int rows) {
  panels_ = std::max(panels_, whole_panels(rows) / panel_rows);
  values_.resize(panel_start(panels_));
}

void Triangle::read_column(int column, double* out) const {
  const int own_panel = column / panel_rows;
  const double* const own_row = &values_[panel_start(own_panel) + column % panel_rows];
  for (int i = 0; i < column; ++i) out[i] = own_row[i * panel_rows];
  for (int i = column; i < (own_panel + 1) * panel_rows; ++i) out[i] = (*this)(i, column);
  for (int panel = own_panel + 1; panel < panels_; ++panel) {
    std::memcpy(out + panel * panel_rows, &values_[panel_start(panel) + column * panel_rows],
                sizeof(double) * panel_rows);
  }
}

void Triangle::read_column_pair(int column, Strided<double> out) const {
  using Pair = double __attribute__((vector_size(16)));
  const int own_panel = column / panel_rows;
  const double* const own_rows = &values_[panel_start(own_panel) + column % panel_rows];
  double* const first = out.data;
  double* const second = out.data + out.stride;
  // Below the diagonal the columns are stored whole. What this copies from above it is overwritten.
  for (int panel = own_panel; panel < panels_; ++panel) {
    const double* const both = &values_[panel_start(panel) + column * panel_rows];
    std::memcpy(first + panel * panel_rows, both, sizeof(double) * panel_rows);
    std::memcpy(second + panel * panel_rows, both + panel_rows, sizeof(double) * panel_rows);
  }
  for (int i = 0; i < column; i += 2) {
    Pair upper;
    Pair lower;
    std::memcpy(&upper, own_rows + i * panel_rows, sizeof(Pair));
    std::memcpy(&lower, own_rows + (i + 1) * panel_rows, sizeof(Pair));
    const Pair of_first = {upper[0], lower[0]};
    const Pair of_second = {upper[1], lower[1]};
    std::memcpy(first + i, &of_first, sizeof(Pair));
    std::memcpy(second + i, &of_second, sizeof(Pair));
  }
  second[column] = first[column + 1];
}

void Triangle::subtract_outer(Strided<const double> w, std::span<const double> signs) {
  const int depth = static_cast<int>(signs.size());
  // Scratch that outlives the call: fresh memory of this size would cost page faults on every sweep.
  thread_local AlignedDoubles left;
  thread_local AlignedDoubles right;  // −(W·signs)ᵀ, filled a panel ahead of its use
  left.resize(signs.size() * panel_rows);
  right.resize(std::max(right.size(), left.size() * panels_));
  for (int panel = 0; panel < panels_; ++panel) {
    double* const transposed = &right[left.size() * panel];
    for (int k = 0; k < depth; ++k) {
      const double* const rows = w.data + k * w.stride + panel * panel_rows;
      const double factor = -signs[k];
      std::memcpy(&left[k * panel_rows], rows, sizeof(double) * panel_rows);
      for (int i = 0; i < panel_rows; ++i) transposed[i * depth + k] = factor * rows[i];
    }
    multiply_add({&values_[panel_start(panel)], panel_rows}, {left.data(), panel_rows}, {right.data(), depth},
                 panel_rows, (panel + 1) * panel_rows, depth);
  }
}

}  // namespace slamscope
