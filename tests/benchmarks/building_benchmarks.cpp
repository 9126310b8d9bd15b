#include <cstdlib>
#include <ctime>

#include <benchmark/benchmark.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "core/experiment/source.h"
#include "core/io/files/input_file.h"
#include "core/platform/atomic_file.h"
#include "core/run/run.h"

namespace slamscope::bench {
namespace {

struct ProcessCost {
  double cpu_seconds = 0;
  double megabytes = 0;
};

/// Runs a program with its output thrown away. Empty if it fails.
std::optional<ProcessCost> cost_of_program(const std::string& program, const std::string& first,
                                           const std::string& second) {
  const pid_t child = fork();
  if (child == 0) {
    for (FILE* stream : {stdout, stderr}) benchmark::DoNotOptimize(std::freopen("/dev/null", "w", stream));
    execl(program.c_str(), program.c_str(), first.c_str(), second.c_str(), nullptr);
    _exit(1);
  }
  int status = 0;
  rusage usage{};
  if (wait4(child, &status, 0, &usage) < 0 || status != 0) return std::nullopt;
  const auto seconds = [](const timeval& time) {
    return static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_usec) / 1e6;
  };
  return ProcessCost{seconds(usage.ru_utime) + seconds(usage.ru_stime),
                     static_cast<double>(usage.ru_maxrss) / 1024};
}

/// All of `slamscope run`: reading, the survey, the filter and the summary. $SLAMSCOPE_BASELINE may name
/// another mapper to set it against, which is called with the unpacked log and a prefix for its output.
void map_a_building(benchmark::State& state, const char* name) {
  const char* const data = std::getenv("SLAMSCOPE_DATA");
  const std::string log =
      std::string(data != nullptr ? data : "../shared/data") + "/buildings/" + name + ".log.gz";
  while (state.KeepRunning()) {
    const auto ours = cost_of_program("build/slamscope", "run", log);
    if (!ours) return state.SkipWithError("build/slamscope or the public data is missing");
    state.SetIterationTime(ours->cpu_seconds);
    state.counters["peak_MB"] = ours->megabytes;
    const char* const baseline = std::getenv("SLAMSCOPE_BASELINE");
    if (baseline == nullptr) continue;
    const auto folder =
        std::filesystem::temp_directory_path() / ("slamscope-bench-" + std::to_string(getpid()));
    std::filesystem::create_directory(folder);
    write_atomically(folder / "log", read_file(log));
    const auto theirs = cost_of_program(baseline, folder / "log", folder / "out");
    std::filesystem::remove_all(folder);
    if (!theirs) return state.SkipWithError("the baseline failed");
    state.counters["x_baseline"] = ours->cpu_seconds / theirs->cpu_seconds;
  }
}

void two_hours_in_one_room(benchmark::State& state) {
  const auto cost_of_minutes = [&](int minutes) {
    const Experiment experiment = prepare(open_source(
        "building", {{"sim.walls", "0 0 8 0 8 5 5 5 5 6 0 6 0 0; 3.5 2.5 4.5 2.5 4.5 3.2 3.5 3.2 3.5 2.5"},
                     {"sim.waypoints", "6.8 1.2; 6.8 4; 1.2 4.4; 1.2 1.2"},
                     {"sim.laps", "0"},
                     {"sim.steps", std::to_string(600 * minutes)}}));
    const std::clock_t start = std::clock();
    const auto run = compute_run(experiment, {.checkpoint_budget = interactive_checkpoint_budget});
    state.counters["keyframes_" + std::to_string(minutes)] = static_cast<double>(run->last.landmarks.size());
    return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
  };
  while (state.KeepRunning()) {
    const double twelve_minutes = cost_of_minutes(12);
    const double two_hours = cost_of_minutes(120);
    state.SetIterationTime(two_hours);
    state.counters["x_twelve_minutes"] = two_hours / twelve_minutes;
  }
}

BENCHMARK_CAPTURE(map_a_building, intel, "intel")->Iterations(1)->UseManualTime()->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(map_a_building, fr079, "fr079")->Iterations(1)->UseManualTime()->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(map_a_building, csail, "csail")->Iterations(1)->UseManualTime()->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(map_a_building, aces, "aces")->Iterations(1)->UseManualTime()->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(map_a_building, killian, "killian")
    ->Iterations(1)
    ->UseManualTime()
    ->Unit(benchmark::kSecond);
BENCHMARK(two_hours_in_one_room)->Iterations(1)->UseManualTime()->Unit(benchmark::kSecond);

}  // namespace
}  // namespace slamscope::bench
