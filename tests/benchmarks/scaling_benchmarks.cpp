#include <chrono>
#include <filesystem>

#include <benchmark/benchmark.h>
#include <unistd.h>

#include "core/io/export/table_log_writer.h"
#include "core/metrics/summary.h"
#include "core/run/stepper.h"

namespace slamscope::bench {
namespace {

struct LogCost {
  double seconds = 1e9;
  double checkpoint_bytes = 0;
};

/// Reads, filters and scores a table log with about as many sightings a frame as Woods has. The best of
/// three.
LogCost cost_of_log(int frames) {
  const auto path =
      std::filesystem::temp_directory_path() / ("slamscope-bench-" + std::to_string(getpid()) + ".csv");
  write_table_log(*prepare(open_source("multi-sighting", {{"sim.steps", std::to_string(frames - 1)},
                                                          {"sensor.max_range", "9"}}))
                       .log,
                  path);
  LogCost cost;
  for (int repeat = 0; repeat < 3; ++repeat) {
    const auto start = std::chrono::steady_clock::now();
    const auto run =
        compute_run(prepare(open_source(path)), {.checkpoint_budget = interactive_checkpoint_budget});
    benchmark::DoNotOptimize(summarize(*run));
    cost = {std::min(cost.seconds,
                     std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count()),
            0};
    for (const Checkpoint& checkpoint : run->checkpoints)
      cost.checkpoint_bytes += static_cast<double>(checkpoint.stepper->bytes());
  }
  std::filesystem::remove(path);
  return cost;
}

void ten_times_woods(benchmark::State& state) {
  constexpr int woods_frames = 12609;
  while (state.KeepRunning()) {
    const LogCost once = cost_of_log(woods_frames);
    const LogCost tenfold = cost_of_log(10 * woods_frames);
    state.SetIterationTime(tenfold.seconds);
    state.counters["x_once"] = tenfold.seconds / once.seconds;
    state.counters["share_of_checkpoint_budget"] = tenfold.checkpoint_bytes / interactive_checkpoint_budget;
  }
}

BENCHMARK(ten_times_woods)->Iterations(1)->UseManualTime()->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace slamscope::bench
