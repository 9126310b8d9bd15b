#pragma once

#include <cstddef>
#include <vector>

#include <boost/align/aligned_allocator.hpp>

namespace slamscope {

/// Tall matrices are stored and worked on in panels of this many rows, padded with zeros.
inline constexpr int panel_rows = 16;

[[nodiscard]] constexpr int whole_panels(int rows) {
  return (rows + panel_rows - 1) / panel_rows * panel_rows;
}

/// Aligned to a cache line, so that no vector load straddles two.
using AlignedDoubles = std::vector<double, boost::alignment::aligned_allocator<double, 64>>;

/// A column-major matrix in somebody else's memory.
template <typename Number>
struct Strided {
  Number* data;
  std::ptrdiff_t stride;  ///< from one column to the next
};

/// out += a·b, where out is rows × columns, a is rows × depth, and rows is a whole number of panels.
/// All of the filter's large algebra is this one product. It uses the widest vector instructions of the
/// machine that it runs on, and sums in the order of depth, so the bits do not depend on the blocking.
void multiply_add(Strided<double> out, Strided<const double> a, Strided<const double> b, int rows,
                  int columns, int depth);

/// out = a·b for up to three columns, in tiles that are tall enough to keep the processor busy.
void multiply_narrow(Strided<double> out, Strided<const double> a, Strided<const double> b, int rows,
                     int columns, int depth);

}  // namespace slamscope
