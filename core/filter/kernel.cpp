#include "core/filter/kernel.h"

#include <cstring>

namespace slamscope {
namespace {

struct Product {
  Strided<double> out;
  Strided<const double> a;
  Strided<const double> b;
  int rows;
  int columns;
  int depth;
};

using Lanes2 = double __attribute__((vector_size(16)));

/// Two vectors of rows by `width` columns, summed in registers.
template <typename Lanes, int width>
[[gnu::always_inline]] inline void multiply_tile(const Product& p, int row, int column) {
  constexpr int lanes = sizeof(Lanes) / sizeof(double);
  double* const out = p.out.data + row + column * p.out.stride;
  const double* a = p.a.data + row;
  const double* const b = p.b.data + column * p.b.stride;
  const std::ptrdiff_t out_stride = p.out.stride;
  Lanes upper[width];
  Lanes lower[width];
#pragma GCC unroll 8
  for (int j = 0; j < width; ++j) {
    std::memcpy(&upper[j], out + j * out_stride, sizeof(Lanes));
    std::memcpy(&lower[j], out + j * out_stride + lanes, sizeof(Lanes));
  }
  for (int k = 0; k < p.depth; ++k, a += p.a.stride) {
    Lanes a_upper;
    Lanes a_lower;
    std::memcpy(&a_upper, a, sizeof(Lanes));
    std::memcpy(&a_lower, a + lanes, sizeof(Lanes));
#pragma GCC unroll 8
    for (int j = 0; j < width; ++j) {
      const double factor = b[k + j * p.b.stride];
      upper[j] += a_upper * factor;
      lower[j] += a_lower * factor;
    }
  }
#pragma GCC unroll 8
  for (int j = 0; j < width; ++j) {
    std::memcpy(out + j * out_stride, &upper[j], sizeof(Lanes));
    std::memcpy(out + j * out_stride + lanes, &lower[j], sizeof(Lanes));
  }
}

/// Covers the columns with the widest tiles first.
template <typename Lanes, int width>
[[gnu::always_inline]] inline void multiply_columns(const Product& p, int column) {
  constexpr int tile_rows = 2 * sizeof(Lanes) / sizeof(double);
  for (; column + width <= p.columns; column += width) {
    for (int row = 0; row < p.rows; row += tile_rows) multiply_tile<Lanes, width>(p, row, column);
  }
  if constexpr (width > 1) multiply_columns<Lanes, width / 2>(p, column);
}

void multiply_portably(Product p) { multiply_columns<Lanes2, 4>(p, 0); }

#if defined(__x86_64__)
using Lanes4 = double __attribute__((vector_size(32)));
using Lanes8 = double __attribute__((vector_size(64)));

[[gnu::target("avx2,fma")]] void multiply_avx2(Product p) { multiply_columns<Lanes4, 4>(p, 0); }
[[gnu::target("avx512f,fma")]] void multiply_avx512(Product p) { multiply_columns<Lanes8, 8>(p, 0); }
#endif

auto best_multiply() {
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx512f")) return multiply_avx512;
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) return multiply_avx2;
#endif
  return multiply_portably;
}

}  // namespace

void multiply_add(Strided<double> out, Strided<const double> a, Strided<const double> b, int rows,
                  int columns, int depth) {
  static const auto multiply = best_multiply();
  multiply({out, a, b, rows, columns, depth});
}

}  // namespace slamscope
