#include <chrono>
#include <fstream>

#include <benchmark/benchmark.h>
#include <malloc.h>

#include "core/experiment/open_log.h"
#include "core/io/files/archives.h"

namespace slamscope::bench {
namespace {

enum class Layout { table, recipe, graph };

void write_step(Layout layout, int step, std::ostream& out) {
  const int id = 1'000'000 + step % 50;
  const double range = 2 + step % 97 / 13.0;
  if (layout == Layout::table) {
    out << (step == 0 ? "time,v,omega,id,range,bearing\n" : "") << step << ",0.5,0.01," << id << ',' << range
        << ",0.25\n";
  } else if (layout == Layout::recipe) {
    out << "ODOMETRY 0.01 0.5 0.01\nSENSOR " << id << ' ' << range << " 0.25\n";
  } else {
    out << "EDGE_SE2 " << step << ' ' << step + 1 << " 0.5 0 0.01 50 0 0 50 0 99\nEDGE_SE2_XY " << step << ' '
        << id << ' ' << range << " 1 10 0 10\n";
  }
}

/// The best of five.
double seconds_to_read(Layout layout, int steps) {
  const TemporaryFolder folder;
  {
    std::ofstream file(folder.path() / "log.txt");
    for (int step = 0; step < steps; ++step) write_step(layout, step, file);
  }
  double least = 1e9;
  for (int repeat = 0; repeat < 5; ++repeat) {
    malloc_trim(0);  // or the small log alone would be read into memory that is already mapped
    const auto start = std::chrono::steady_clock::now();
    benchmark::DoNotOptimize(open_log(folder.path() / "log.txt"));
    least = std::min(least, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  }
  return least;
}

void read_ten_times_as_much(benchmark::State& state, Layout layout) {
  constexpr int steps = 50'000;
  while (state.KeepRunning()) {
    const double once = seconds_to_read(layout, steps);
    const double tenfold = seconds_to_read(layout, 10 * steps);
    state.SetIterationTime(tenfold);
    state.counters["x_once"] = tenfold / once;
  }
}

BENCHMARK_CAPTURE(read_ten_times_as_much, table, Layout::table)
    ->Iterations(1)
    ->UseManualTime()
    ->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(read_ten_times_as_much, recipe, Layout::recipe)
    ->Iterations(1)
    ->UseManualTime()
    ->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(read_ten_times_as_much, graph, Layout::graph)
    ->Iterations(1)
    ->UseManualTime()
    ->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace slamscope::bench
