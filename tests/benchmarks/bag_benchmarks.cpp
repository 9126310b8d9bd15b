// Bags of 5 GB, written to the temporary folder: one of camera images that holds 20 MB of odometry and scans,
// and one of point clouds.
#include <chrono>
#include <random>

#include <benchmark/benchmark.h>
#include <malloc.h>

#include "core/experiment/open_log.h"
#include "core/math/angle.h"
#include "core/platform/temporary_files.h"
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

/// A lidar of 32 rings and 1,800 beams, which drives to and fro in a room: 0.92 MB a cloud.
void write_cloud_bag(const std::filesystem::path& file, const test::BagForm& form, int clouds) {
  constexpr int period = 60;
  const Eigen::Isometry3d mount = test::placed({0, 0, 0.5});
  const auto place = [](int step) { return std::sin(2 * pi * step / period); };
  std::vector<std::string> seen;
  seen.reserve(period);
  for (int i = 0; i < period; ++i)
    seen.push_back(test::cloud_data(test::room_points(test::placed({place(i), 0, 0}) * mount, 32, 1800)));
  test::BagWriter bag(file, form);
  test::add_transform(bag, "/tf_static", test::drive_start, "base_link", "lidar", mount);
  for (int i = 0; i < clouds; ++i) {
    const double time = test::drive_start + i / 10.0;
    test::add_odometry(bag, "/odom", time, {place(i), 0, 0});
    test::add_cloud(bag, time, "lidar", seen[i % period]);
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

void open_5_gb_of_clouds(benchmark::State& state, test::Container container, const char* compression) {
  constexpr int clouds = 5500;
  const TemporaryFolder folder;
  const std::filesystem::path tenth = folder.path() / "tenth.bag";
  const std::filesystem::path whole = folder.path() / "whole.bag";
  write_cloud_bag(tenth, {container, compression, 768 * std::size_t{1024}}, clouds / 10);
  write_cloud_bag(whole, {container, compression, 768 * std::size_t{1024}}, clouds);
  while (state.KeepRunning()) {
    const auto cost = [](const std::filesystem::path& file) {
      malloc_trim(0);
      std::ofstream("/proc/self/clear_refs") << 5;
      const double seconds = best_seconds([&] { benchmark::DoNotOptimize(open_log(file)); });
      return std::pair(seconds, peak_megabytes());
    };
    const auto [small_seconds, small_peak] = cost(tenth);
    const auto [seconds, peak] = cost(whole);
    state.SetIterationTime(seconds);
    state.counters["x_a_tenth"] = seconds / small_seconds;
    state.counters["peak_MB"] = peak;
    state.counters["peak_x_a_tenth"] = peak / small_peak;
    state.counters["GB"] = static_cast<double>(std::filesystem::file_size(whole)) / 1e9;
  }
}

#define BAG_BENCHMARK(work, name, container, compression)                \
  BENCHMARK_CAPTURE(work, name, test::Container::container, compression) \
      ->Iterations(1)                                                    \
      ->UseManualTime()                                                  \
      ->Unit(benchmark::kMillisecond)

BAG_BENCHMARK(open_5_gb_bag, ros1, ros1, "");
BAG_BENCHMARK(open_5_gb_bag, ros1_lz4, ros1, "lz4");
BAG_BENCHMARK(open_5_gb_bag, mcap, mcap, "");
BAG_BENCHMARK(open_5_gb_bag, mcap_zstd, mcap, "zstd");
BAG_BENCHMARK(open_5_gb_bag, sqlite, sqlite, "");
BAG_BENCHMARK(open_5_gb_of_clouds, ros1, ros1, "");
BAG_BENCHMARK(open_5_gb_of_clouds, mcap, mcap, "");
BAG_BENCHMARK(open_5_gb_of_clouds, sqlite, sqlite, "");

}  // namespace
}  // namespace slamscope::bench
