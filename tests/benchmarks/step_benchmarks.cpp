#include <chrono>

#include "core/run/stepper.h"
#include "tests/benchmarks/ring_drive.h"

namespace slamscope::bench {
namespace {

/// Predict, look up and update with 8 sightings. The mean includes the sweeps that some steps put off to
/// others.
void step(benchmark::State& state, bool local) {
  Stepper stepper(
      ring_drive(static_cast<int>(state.range(0)), local, static_cast<int>(state.max_iterations)));
  for (int i = 0; i < ring_build_up; ++i) stepper.step();
  time_against_bare_update(state, [&] { stepper.step(); });
}

/// The same step with whole matrices, and its ratio to the fast path's as `x_fast`.
void dense_step(benchmark::State& state) {
  constexpr int fast_steps = 1200;
  Experiment experiment = ring_drive(static_cast<int>(state.range(0)), false, fast_steps);
  const auto built_up = [&] {
    Stepper stepper(experiment);
    for (int i = 0; i < ring_build_up; ++i) stepper.step();
    return stepper;
  };
  Stepper fast = built_up();
  experiment.parameters.set("filter.algebra", "dense");
  Stepper dense = built_up();

  using Clock = std::chrono::steady_clock;
  const auto start = Clock::now();
  for (int i = 0; i < fast_steps; ++i) fast.step();
  const auto middle = Clock::now();
  while (state.KeepRunning()) dense.step();
  const std::chrono::duration<double> fast_step = (middle - start) / fast_steps;
  state.counters["x_fast"] = (Clock::now() - middle) / static_cast<double>(state.iterations()) / fast_step;
}

void map_sizes(benchmark::internal::Benchmark* sizes) {
  for (const int landmarks : {25, 100, 300, 1000, 3000}) sizes->Arg(landmarks);
  sizes->Iterations(1200)->Unit(benchmark::kMicrosecond);
}

BENCHMARK_CAPTURE(step, scattered, false)->Apply(map_sizes);
BENCHMARK_CAPTURE(step, local, true)->Apply(map_sizes);
BENCHMARK(dense_step)->Arg(25)->Arg(100)->Arg(300)->Iterations(20)->Unit(benchmark::kMicrosecond);

}  // namespace
}  // namespace slamscope::bench
