// A 5 GB bag of camera images that holds 20 MB of odometry and scans. It is written to the temporary folder.
#include <chrono>
#include <random>

#include <benchmark/benchmark.h>
#include <malloc.h>

#include "core/experiment/open_log.h"
#include "core/io/files/archives.h"
#include "tests/bag_support/ros_messages.h"

namespace slamscope::bench {
namespace {

void write_camera_bag(const std::filesystem::path& file, const test::BagForm& form) {
  constexpr int images = 5400;
  std::mt19937 random(1);
  std::string image(640 * 480 * 3, '\0');
  for (char& byte : image) byte = static_cast<char>(random());  // as JPEG is to a compressor
  std::vector<float> ranges(720);
  test::BagWriter bag(file, form);
  for (int i = 0; i < images; ++i) {
    const double time = test::drive_start + i / 10.0;
    for (float& range : ranges) range = 2 + static_cast<float>(random() % 1000) / 1e5F;
    test::add_odometry(bag, "/odom", time, {i / 100.0, 0, 0});
    test::add_scan(bag, time, ranges, -3.14F, 0.0087F);
    bag.add("/camera", "sensor_msgs/Image", time, image);
  }
}

template <typename Work>
double best_seconds(const Work& work) {
  double least = 1e9;
  for (int repeat = 0; repeat < 3; ++repeat) {
    const auto start = std::chrono::steady_clock::now();
    work();
    least = std::min(least, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  }
  return least;
}

double peak_megabytes() {
  std::ifstream status("/proc/self/status");
  std::string word;
  while (status >> word && word != "VmHWM:") continue;
  double kilobytes = 0;
  status >> kilobytes;
  return kilobytes / 1024;
}

void open_5_gb_bag(benchmark::State& state, test::Container container, const char* compression) {
  const TemporaryFolder folder;
  const std::filesystem::path file = folder.path() / "camera.bag";
  write_camera_bag(file, {container, compression, 768 * std::size_t{1024}});
  while (state.KeepRunning()) {
    const double once = best_seconds([&] {
      std::string block(std::size_t{1} << 20U, '\0');
      for (std::ifstream in(file, std::ios::binary); in.read(block.data(), std::ssize(block));) continue;
    });
    malloc_trim(0);
    std::ofstream("/proc/self/clear_refs") << 5;  // starts the peak anew
    const double opening = best_seconds([&] { benchmark::DoNotOptimize(open_log(file)); });
    state.SetIterationTime(opening);
    state.counters["x_reading_it"] = opening / once;
    state.counters["peak_MB"] = peak_megabytes();
    state.counters["GB"] = static_cast<double>(std::filesystem::file_size(file)) / 1e9;
  }
}

#define BAG_BENCHMARK(name, container, compression)                               \
  BENCHMARK_CAPTURE(open_5_gb_bag, name, test::Container::container, compression) \
      ->Iterations(1)                                                             \
      ->UseManualTime()                                                           \
      ->Unit(benchmark::kMillisecond)

BAG_BENCHMARK(ros1, ros1, "");
BAG_BENCHMARK(ros1_lz4, ros1, "lz4");
BAG_BENCHMARK(mcap, mcap, "");
BAG_BENCHMARK(mcap_zstd, mcap, "zstd");
BAG_BENCHMARK(sqlite, sqlite, "");

}  // namespace
}  // namespace slamscope::bench
