#include <cstdlib>
#include <ctime>
#include <filesystem>

#include <benchmark/benchmark.h>

#include "core/diagnosis/checked_tuning.h"

namespace slamscope::bench {
namespace {

/// Of all threads together.
double cpu_seconds(const std::function<void()>& work) {
  const std::clock_t start = std::clock();
  work();
  return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
}

/// A plain run reads the log, filters it and scores it, as `slamscope run` does.
void against_a_plain_run(benchmark::State& state, const char* log, void (*fit)(const Experiment&),
                         const Assignments& flags = {}) {
  const char* data = std::getenv("SLAMSCOPE_DATA");
  const std::filesystem::path path =
      std::filesystem::exists(log) ? log
                                   : std::filesystem::path(data != nullptr ? data : "../shared/data") / log;
  if (!std::filesystem::exists(path)) return state.SkipWithError("the public data is not there");
  while (state.KeepRunning()) {
    Experiment experiment;
    double reading = 1e9;
    double filtering = 1e9;
    for (int repeat = 0; repeat < 3; ++repeat) {
      reading = std::min(reading, cpu_seconds([&] { experiment = prepare(open_source(path, flags)); }));
      filtering = std::min(
          filtering, cpu_seconds([&] { benchmark::DoNotOptimize(summarize(*compute_run(experiment))); }));
    }
    const double fitting = cpu_seconds([&] { fit(experiment); });
    state.SetIterationTime(reading + fitting);
    state.counters["x_run"] = (reading + fitting) / (reading + filtering);
    state.counters["x_filter_alone"] = fitting / filtering;
  }
}

void tune_it(const Experiment& experiment) { benchmark::DoNotOptimize(tune_and_check(experiment, {})); }
void diagnose_it(const Experiment& experiment) { benchmark::DoNotOptimize(find_faults(experiment)); }

BENCHMARK_CAPTURE(against_a_plain_run, tune_victoria_park, "victoria_park/trees", tune_it)
    ->Iterations(1)
    ->UseManualTime()
    ->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(against_a_plain_run, diagnose_woods, "woods/dataset2.mat", diagnose_it)
    ->Iterations(1)
    ->UseManualTime()
    ->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(against_a_plain_run, diagnose_lidar_bag, "robots/mouse_may", diagnose_it)
    ->Iterations(1)
    ->UseManualTime()
    ->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(against_a_plain_run, tune_dense, "tests/fixtures/dense.csv.gz", tune_it,
                  Assignments{{"association.method", "jcbb"},
                              {"sensor.sigma_range", "0.05"},
                              {"sensor.sigma_bearing", "0.01"},
                              {"motion.sigma_v", "0.05"},
                              {"motion.sigma_omega", "0.02"}})
    ->Iterations(1)
    ->UseManualTime()
    ->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace slamscope::bench
