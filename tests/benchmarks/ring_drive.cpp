#include "tests/benchmarks/ring_drive.h"

#include <algorithm>
#include <chrono>
#include <random>

#include <cblas.h>

#include "core/filter/triangle.h"
#include "core/math/statistics.h"
#include "core/models/sensor_model.h"

namespace slamscope::bench {
namespace {

using Clock = std::chrono::steady_clock;

double seconds_since(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

double median_seconds(const std::function<void()>& work) {
  std::vector<double> times;
  for (const auto begin = Clock::now(); times.size() < 9 || seconds_since(begin) < 0.15;) {
    const auto start = Clock::now();
    work();
    times.push_back(seconds_since(start));
  }
  return *upper_median(times);
}

}  // namespace

Experiment ring_drive(int landmarks, bool local, int steps) {
  constexpr int sightings = 8;
  constexpr int steps_per_landmark = 4;  // they stand 2 m apart
  const double radius = landmarks / pi;
  const Control control{{0.5, 0.5 / radius, 0}, 0.1};
  Experiment experiment;
  experiment.parameters.apply({{"map.max_landmarks", "10000"}, {"sensor.max_range", "1e6"}});
  const auto motion = make_motion_model(ControlKind::increments, experiment.parameters);
  const auto sensor = make_sensor_model(experiment.parameters);

  std::mt19937 engine(1);
  std::normal_distribution<double> noise(0, 0.005);
  auto log = std::make_shared<Log>();
  Pose robot = Pose::Zero();
  for (int step = 0; step < ring_build_up + steps; ++step) {
    robot = motion->move(robot, control).pose;
    std::vector<int> ids;
    for (int id = step; step < ring_build_up && id < landmarks; id += ring_build_up) ids.push_back(id);
    while (step >= ring_build_up && ids.size() < sightings) {
      const int id =
          static_cast<int>((local ? step / steps_per_landmark + ids.size() : engine()) % landmarks);
      if (std::find(ids.begin(), ids.end(), id) == ids.end()) ids.push_back(id);
    }
    Frame& frame = log->frames.emplace_back();
    frame.time = step * control.duration;
    frame.control = control;
    for (const int id : ids) {
      const Point place =
          Point(0, radius) + (radius + (id % 2 == 0 ? 3 : -3)) * direction(2 * pi * id / landmarks - pi / 2);
      frame.sightings.push_back(
          {sensor->expect(robot, {place.x(), place.y(), 0})->value + Vector3(noise(engine), noise(engine), 0),
           id});
    }
  }
  experiment.traits = traits_of(*log);
  experiment.log = std::move(log);
  return experiment;
}

double bare_update_seconds(int landmarks) {
  constexpr int rank = 16;
  const int size = 3 + 2 * landmarks;
  const int stride = whole_panels(size) | panel_rows;
  const AlignedDoubles w(static_cast<std::size_t>(stride) * rank, 1e-3);

  openblas_set_num_threads(1);
  AlignedDoubles square(static_cast<std::size_t>(stride) * size, 1);
  const double with_openblas = median_seconds([&] {
    cblas_dsyrk(CblasColMajor, CblasLower, CblasNoTrans, size, rank, -1, w.data(), stride, 1, square.data(),
                stride);
  });

  Triangle triangle;
  triangle.grow(size);
  const std::vector<double> signs(rank, 1);
  return std::min(with_openblas, median_seconds([&] { triangle.subtract_outer({w.data(), stride}, signs); }));
}

void time_against_bare_update(benchmark::State& state, const std::function<void()>& step) {
  const double bare = bare_update_seconds(static_cast<int>(state.range(0)));
  const auto start = Clock::now();
  while (state.KeepRunning()) step();
  state.counters["bare_us"] = 1e6 * bare;
  state.counters["x_bare"] = seconds_since(start) / static_cast<double>(state.iterations()) / bare;
}

}  // namespace slamscope::bench
