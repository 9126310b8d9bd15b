#include "core/filter/kernel.h"

#include <algorithm>
#include <atomic>
#include <cstring>
#include <stdexcept>

#include "core/filter/kernel_choice.h"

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

/// `height` vectors of rows by `width` columns, summed in registers.
template <typename Lanes, int height, int width, bool adds>
[[gnu::always_inline]] inline void multiply_tile(const Product& p, int row, int column) {
  constexpr int lanes = sizeof(Lanes) / sizeof(double);
  double* const out = p.out.data + row + column * p.out.stride;
  const double* a = p.a.data + row;
  const double* const b = p.b.data + column * p.b.stride;
  Lanes sums[height * width];
#pragma GCC unroll 16
  for (int t = 0; t < height * width; ++t) {
    sums[t] = Lanes{};
    if (adds) std::memcpy(&sums[t], out + t / height * p.out.stride + t % height * lanes, sizeof(Lanes));
  }
  for (int k = 0; k < p.depth; ++k, a += p.a.stride) {
    Lanes rows[height];
#pragma GCC unroll 4
    for (int i = 0; i < height; ++i) std::memcpy(&rows[i], a + i * lanes, sizeof(Lanes));
#pragma GCC unroll 16
    for (int t = 0; t < height * width; ++t) sums[t] += rows[t % height] * b[k + t / height * p.b.stride];
  }
#pragma GCC unroll 16
  for (int t = 0; t < height * width; ++t)
    std::memcpy(out + t / height * p.out.stride + t % height * lanes, &sums[t], sizeof(Lanes));
}

/// Covers the columns with the widest tiles first.
template <typename Lanes, int width>
[[gnu::always_inline]] inline void multiply_columns(const Product& p, int column) {
  constexpr int tile_rows = 2 * sizeof(Lanes) / sizeof(double);
  for (; column + width <= p.columns; column += width) {
    for (int row = 0; row < p.rows; row += tile_rows) multiply_tile<Lanes, 2, width, true>(p, row, column);
  }
  if constexpr (width > 1) multiply_columns<Lanes, width / 2>(p, column);
}

template <typename Lanes, int width>
[[gnu::always_inline]] inline void multiply_rows(const Product& p) {
  constexpr int lanes = sizeof(Lanes) / sizeof(double);
  if (p.columns != width) {
    if constexpr (width > 1) multiply_rows<Lanes, width - 1>(p);
    return;
  }
  int row = 0;
  for (; row + 4 * lanes <= p.rows; row += 4 * lanes) multiply_tile<Lanes, 4, width, false>(p, row, 0);
  if (row < p.rows) multiply_tile<Lanes, 2, width, false>(p, row, 0);
}

/// The two products, for one instruction set. Each takes its own copy, which no store to `out` can alias.
struct Kernels {
  std::string_view name;
  void (*add)(const Product&);
  void (*narrow)(const Product&);
};

using Lanes2 = double __attribute__((vector_size(16)));

void add_portably(const Product& p) { multiply_columns<Lanes2, 4>(Product(p), 0); }
void narrow_portably(const Product& p) { multiply_rows<Lanes2, 3>(Product(p)); }

#if defined(__x86_64__)
using Lanes4 = double __attribute__((vector_size(32)));
using Lanes8 = double __attribute__((vector_size(64)));

[[gnu::target("avx2,fma")]] void add_avx2(const Product& p) { multiply_columns<Lanes4, 4>(Product(p), 0); }
[[gnu::target("avx2,fma")]] void narrow_avx2(const Product& p) { multiply_rows<Lanes4, 3>(Product(p)); }
[[gnu::target("avx512f,fma")]] void add_avx512(const Product& p) {
  multiply_columns<Lanes8, 8>(Product(p), 0);
}
[[gnu::target("avx512f,fma")]] void narrow_avx512(const Product& p) { multiply_rows<Lanes8, 3>(Product(p)); }
#endif

const std::vector<Kernels>& kernels_of_this_machine() {
  static const std::vector<Kernels> all = [] {
    std::vector<Kernels> runnable;
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx512f")) runnable.push_back({"avx512", add_avx512, narrow_avx512});
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
      runnable.push_back({"avx2", add_avx2, narrow_avx2});
#endif
    runnable.push_back({"portable", add_portably, narrow_portably});
    return runnable;
  }();
  return all;
}

std::atomic<const Kernels*>& chosen_kernels() {
  static std::atomic<const Kernels*> chosen = kernels_of_this_machine().data();
  return chosen;
}

}  // namespace

std::vector<std::string_view> runnable_kernels() {
  std::vector<std::string_view> names;
  for (const Kernels& kernels : kernels_of_this_machine()) names.push_back(kernels.name);
  return names;
}

void use_kernels(std::string_view name) {
  const auto found = std::ranges::find(kernels_of_this_machine(), name, &Kernels::name);
  if (found == kernels_of_this_machine().end())
    throw std::invalid_argument("this machine cannot run that kernel");
  chosen_kernels() = &*found;
}

void multiply_add(Strided<double> out, Strided<const double> a, Strided<const double> b, int rows,
                  int columns, int depth) {
  chosen_kernels().load()->add({out, a, b, rows, columns, depth});
}

void multiply_narrow(Strided<double> out, Strided<const double> a, Strided<const double> b, int rows,
                     int columns, int depth) {
  chosen_kernels().load()->narrow({out, a, b, rows, columns, depth});
}

}  // namespace slamscope
