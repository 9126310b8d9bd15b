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

void map_sizes(benchmark::internal::Benchmark* sizes) {
  for (const int landmarks : {25, 100, 300, 1000, 3000}) sizes->Arg(landmarks);
  sizes->Iterations(1200)->Unit(benchmark::kMicrosecond);
}

BENCHMARK_CAPTURE(step, scattered, false)->Apply(map_sizes);
BENCHMARK_CAPTURE(step, local, true)->Apply(map_sizes);

}  // namespace
}  // namespace slamscope::bench
