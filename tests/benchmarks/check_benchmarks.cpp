#include <cstdlib>
#include <ctime>
#include <filesystem>

#include <benchmark/benchmark.h>

#include "core/checking/path/path_check.h"
#include "core/metrics/summary.h"

namespace slamscope::bench {
namespace {

double cpu_seconds_since(std::clock_t start) {
  return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
}

/// Checks a filter with these changes on the whole of Woods. A plain run reads the log, filters it and scores
/// it.
void check_woods(benchmark::State& state, const Assignments& changes) {
  const char* data = std::getenv("SLAMSCOPE_DATA");
  const auto path = std::filesystem::path(data != nullptr ? data : "../shared/data") / "woods/dataset.npz";
  if (!std::filesystem::exists(path)) return state.SkipWithError("the public data is not there");
  const auto theirs = compute_run(prepare(open_source(path, changes)));
  EstimateTable estimate;
  for (std::size_t i = 0; i < theirs->frames.size(); ++i) {
    const Pose rounded = (theirs->frames[i].pose * 1e6).array().round() / 1e6;
    estimate.rows.push_back({theirs->log().frames[i].time, rounded, 1e-6, Vector3::Constant(5e-7)});
  }
  while (state.KeepRunning()) {
    double plain = 1e9;
    for (int repeat = 0; repeat < 3; ++repeat) {
      const std::clock_t start = std::clock();
      benchmark::DoNotOptimize(summarize(*compute_run(prepare(open_source(path)))));
      plain = std::min(plain, cpu_seconds_since(start));
    }
    const std::clock_t start = std::clock();
    state.SetLabel(std::string(name_of(checking::check_filter(prepare(open_source(path)), estimate).ruling)));
    const double checking = cpu_seconds_since(start);
    state.SetIterationTime(checking);
    state.counters["x_run"] = checking / plain;
  }
}

void once_by_cpu_time(benchmark::internal::Benchmark* benchmark) {
  benchmark->Iterations(1)->UseManualTime()->Unit(benchmark::kMillisecond);
}

BENCHMARK_CAPTURE(check_woods, own_choices,
                  Assignments{
                      {"filter.update", "batch"}, {"sensor.max_range", "5"}, {"sensor.sigma_range", "0.1"}})
    ->Apply(once_by_cpu_time);
BENCHMARK_CAPTURE(check_woods, a_bug,
                  Assignments{{"filter.mistake", "jacobian_after_move"}, {"motion.sigma_v", "0.2"}})
    ->Apply(once_by_cpu_time);
BENCHMARK_CAPTURE(check_woods, an_unlisted_bug, Assignments{{"sensor.range_bias", "0.1"}})
    ->Apply(once_by_cpu_time);
BENCHMARK_CAPTURE(check_woods, slam, Assignments{{"filter.task", "slam"}, {"filter.update", "batch"}})
    ->Apply(once_by_cpu_time);
// Nothing that is searched gives this path, so every stage runs.
BENCHMARK_CAPTURE(check_woods, unexplained, Assignments{{"filter.task", "slam"}, {"filter.kind", "ukf"}})
    ->Apply(once_by_cpu_time);

}  // namespace
}  // namespace slamscope::bench
