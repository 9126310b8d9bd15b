#include <chrono>

#include "core/math/statistics.h"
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

/// A step with a gyro and three learned states, and its ratio to one with neither as `x_plain`. The two take
/// turns, so that both meet the same machine.
void learning_step(benchmark::State& state) {
  constexpr int steps_a_turn = 100;
  Experiment experiment = ring_drive(static_cast<int>(state.range(0)), false,
                                     steps_a_turn * static_cast<int>(state.max_iterations));
  Stepper plain(experiment);
  auto log = std::make_shared<Log>(*experiment.log);
  for (const Frame& frame : log->frames)
    log->gyro.push_back({frame.time, frame.control->value[1] / frame.control->duration});
  experiment.traits = traits_of(*log);
  experiment.log = std::move(log);
  experiment.parameters.set("filter.learn", "gyro.bias, motion.distance_scale, motion.turn_scale");
  Stepper learning(experiment);

  const auto seconds_of = [](Stepper& stepper, int steps) {
    const auto start = std::chrono::steady_clock::now();
    for (int i = 0; i < steps; ++i) stepper.step();
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  };
  for (Stepper* stepper : {&plain, &learning}) seconds_of(*stepper, ring_build_up);
  std::vector<double> ratios;
  while (state.KeepRunning()) {
    const double seconds = seconds_of(learning, steps_a_turn);
    ratios.push_back(seconds / seconds_of(plain, steps_a_turn));
    state.SetIterationTime(seconds / steps_a_turn);
  }
  state.counters["x_plain"] = *median(ratios);
}

void map_sizes(benchmark::internal::Benchmark* sizes) {
  for (const int landmarks : {25, 100, 300, 1000, 3000}) sizes->Arg(landmarks);
  sizes->Iterations(1200)->Unit(benchmark::kMicrosecond);
}

BENCHMARK_CAPTURE(step, scattered, false)->Apply(map_sizes);
BENCHMARK_CAPTURE(step, local, true)->Apply(map_sizes);
BENCHMARK(learning_step)
    ->Arg(10)
    ->Arg(25)
    ->Arg(100)
    ->Arg(300)
    ->Arg(1000)
    ->Iterations(31)
    ->UseManualTime()
    ->Unit(benchmark::kMicrosecond);
BENCHMARK(dense_step)->Arg(25)->Arg(100)->Arg(300)->Iterations(20)->Unit(benchmark::kMicrosecond);

}  // namespace
}  // namespace slamscope::bench
