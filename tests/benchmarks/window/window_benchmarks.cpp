// Times the real window, from an input to the repainted map. It needs the public data (../shared/data, or
// $SLAMSCOPE_DATA), and uses the offscreen platform unless QT_QPA_PLATFORM says otherwise.
#include <QApplication>
#include <QElapsedTimer>
#include <QSlider>
#include <algorithm>
#include <random>
#include <utility>

#include <benchmark/benchmark.h>
#include <sys/resource.h>

#include "app/export/film.h"
#include "app/features/features.h"
#include "app/window/main_window.h"
#include "core/smoothing/smoother.h"
#include "widgets/map/map_view.h"
#include "widgets/plots/plot_stack.h"
#include "widgets/plots/time_plot.h"
#include "widgets/signals/signal_board.h"

namespace slamscope {
namespace {

double milliseconds(const QElapsedTimer& timer) { return static_cast<double>(timer.nsecsElapsed()) / 1e6; }

/// A window of 1920 x 1080 on a log, which notes each repaint of the map and the longest stall of its event
/// loop.
class WatchedWindow : public MainWindow {
 public:
  WatchedWindow() : MainWindow(all_features()) {
    resize(1920, 1080);
    show();
    connect(&map(), &MapView::painted, this, [this] {
      const MapScene& scene = map().scene();
      new_frames += std::exchange(painted_frame_, scene.frame()) != scene.frame() ? 1 : 0;
      painted_run_ = scene.run.get();
    });
    connect(&pulse_, &QTimer::timeout, this, [this] {
      longest_stall = std::max(longest_stall, milliseconds(since_pulse_));
      since_pulse_.start();
    });
    QApplication::processEvents();
    since_pulse_.start();
    pulse_.start(2);
  }

  bool load(benchmark::State& state, const std::string& name, const Assignments& flags = {},
            Workspace workspace = Workspace::tune) {
    const std::string data = qEnvironmentVariable("SLAMSCOPE_DATA", "../shared/data").toStdString();
    session().open({.name = data + "/" + name, .flags = flags, .play = false});
    session().when_settled(this, [this, workspace] { workspaces().choose(workspace); });
    run_events_until([this] { return session().settled(); });
    state.counters["open_stall_ms"] = std::exchange(longest_stall, 0);
    if (!session().run()) state.SkipWithError("the public data is missing");
    return session().run() != nullptr;
  }

  /// Does something, and returns the time until its result is on screen [ms].
  double time_to_picture(const std::function<void()>& input) {
    QElapsedTimer timer;
    timer.start();
    input();
    run_events_until([this] {
      return session().settled() && painted_run_ == session().run().get() &&
             painted_frame_ == session().frame();
    });
    return milliseconds(timer);
  }

  void nudge_slider(const char* name, int steps) {
    auto* slider = findChild<QWidget*>(name)->findChild<QSlider*>();
    slider->setValue(slider->value() + steps);
  }

  int new_frames = 0;
  double longest_stall = 0;  ///< [ms]

 private:
  const Run* painted_run_ = nullptr;
  std::size_t painted_frame_ = 0;
  QTimer pulse_;
  QElapsedTimer since_pulse_;
};

void time_inputs(benchmark::State& state, WatchedWindow& window, const std::function<void()>& input) {
  double worst = 0;
  while (state.KeepRunning()) {
    const double time = window.time_to_picture(input);
    worst = std::max(worst, time);
    state.SetIterationTime(time / 1000);
  }
  state.counters["worst_ms"] = worst;
  state.counters["stall_ms"] = window.longest_stall;
}

// As the accuracy is measured.
const Assignments without_gps{{"gps.enabled", "false"}};

void woods_slider_to_picture(benchmark::State& state) {
  WatchedWindow window;
  if (!window.load(state, "woods/dataset2.mat")) return;
  window.time_to_picture([&] { window.session().seek(Session::last_frame); });
  time_inputs(state, window, [&] { window.nudge_slider("sensor.sigma_range", 4); });
}

/// Turn about, so that both meet the same machine. The slider moves on as soon as the map is repainted.
void woods_slider_with_six_plots(benchmark::State& state) {
  WatchedWindow window;
  if (!window.load(state, "woods/dataset2.mat")) return;
  window.time_to_picture([&] { window.session().seek(Session::last_frame); });
  auto* const board = window.findChild<SignalBoard*>();
  window.plots().turn_to(window.plots().find("Signals")->widget);
  const auto six = parse_plots(
      "control.v; pose.x, truth.x; pose.sigma_x; nis; histogram innovation.range; sighting.range_residual vs "
      "sighting.range");
  std::array<double, 2> total{};
  int direction = 1;
  while (state.KeepRunning()) {
    for (const bool with_plots : {false, true}) {
      board->set_plots(with_plots ? six : std::vector<PlotSpec>());
      run_events_until([&] { return std::ranges::none_of(window.findChildren<Job*>(), &Job::busy); });
      QApplication::processEvents();
      for (int move = 0; move < 10; ++move)
        total[with_plots ? 1 : 0] +=
            window.time_to_picture([&] { window.nudge_slider("sensor.sigma_range", 4 * direction); });
      direction = -direction;
    }
  }
  state.counters["x_none"] = total[1] / total[0];
  state.counters["ms"] = total[1] / 10 / static_cast<double>(state.iterations());
}

void pan_two_million_points(benchmark::State& state) {
  constexpr int count = 2'000'000;
  std::mt19937 random(1);
  std::vector<double> times(count);
  std::vector<double> values(count);
  for (int i = 0; i < count; ++i) {
    times[i] = i / 1000.0;
    values[i] = std::sin(times[i] / 20) + static_cast<double>(random() % 1000) / 3000;
  }
  TimePlot plot;
  plot.resize(1600, 400);
  plot.show();
  plot.set_panels({{.title = "signal", .traces = {{times, values, theme().estimate}}, .about_zero = false}},
                  {});
  double from = 0;
  while (state.KeepRunning()) {
    from += 0.5;
    plot.set_times({0, times.back()}, {from, from + 0.95 * times.back()});
    QApplication::processEvents();  // the replot
    QApplication::processEvents();  // and its repaint
  }
  state.counters["fps"] =
      benchmark::Counter(static_cast<double>(state.iterations()), benchmark::Counter::kIsRate);
}

void smooth_over_filter(benchmark::State& state, const char* name) {
  const Experiment experiment = prepare(
      open_source(qEnvironmentVariable("SLAMSCOPE_DATA", "../shared/data").toStdString() + "/" + name));
  std::array<double, 2> total{};
  while (state.KeepRunning()) {
    QElapsedTimer timer;
    timer.start();
    const auto run = compute_run(experiment);
    total[0] += milliseconds(timer);
    timer.start();
    benchmark::DoNotOptimize(smooth(*run));
    total[1] += milliseconds(timer);
  }
  state.counters["x_filter"] = total[1] / total[0];
}

void time_seeking(benchmark::State& state, Workspace workspace) {
  WatchedWindow window;
  if (!window.load(state, "victoria_park/trees", without_gps, workspace)) return;
  std::mt19937 random(1);
  time_inputs(state, window, [&] { window.session().seek(random() % window.session().frame_count()); });
}

void victoria_park_seek(benchmark::State& state) { time_seeking(state, Workspace::tune); }
void victoria_park_seek_in_debug(benchmark::State& state) { time_seeking(state, Workspace::debug); }

void intel_seek(benchmark::State& state) {
  WatchedWindow window;
  if (!window.load(state, "buildings/intel.log.gz")) return;
  std::mt19937 random(1);
  time_inputs(state, window, [&] { window.session().seek(random() % window.session().frame_count()); });
}

void victoria_park_play_the_end(benchmark::State& state) {
  WatchedWindow window;
  if (!window.load(state, "victoria_park/trees", without_gps)) return;
  Session& session = window.session();
  window.time_to_picture([&] { session.seek(session.frame_count() * 96 / 100); });
  window.new_frames = 0;
  double seconds = 0;
  while (state.KeepRunning()) {
    seconds += window.time_to_picture([&] {
      session.set_playing(true);
      run_events_until([&] { return !session.playing(); });
    }) / 1000;
  }
  state.counters["fps"] = window.new_frames / seconds;
  state.counters["landmarks"] = session.result().summary.landmarks;
  state.counters["stall_ms"] = window.longest_stall;
}

/// With a pinned run beside the old and the new, which takes the most memory.
void victoria_park_slider_to_picture(benchmark::State& state) {
  WatchedWindow window;
  if (!window.load(state, "victoria_park/trees", without_gps)) return;
  window.time_to_picture([&] { window.session().seek(Session::last_frame); });
  window.session().pin();
  time_inputs(state, window, [&] { window.nudge_slider("sensor.sigma_range", 4); });
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  state.counters["peak_MB"] = static_cast<double>(usage.ru_maxrss) / 1024;
}

BENCHMARK(woods_slider_to_picture)->Iterations(40)->UseManualTime()->Unit(benchmark::kMillisecond);
BENCHMARK(woods_slider_with_six_plots)->Iterations(8)->Unit(benchmark::kMillisecond);
BENCHMARK(pan_two_million_points)->Iterations(100)->UseRealTime()->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(smooth_over_filter, city_trees, "courses/graphs/cityTrees10000.txt")
    ->Iterations(3)
    ->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(smooth_over_filter, victoria_park, "victoria_park/known_ids")
    ->Iterations(3)
    ->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(smooth_over_filter, woods, "woods/dataset2.mat")
    ->Iterations(3)
    ->Unit(benchmark::kMillisecond);
BENCHMARK(victoria_park_seek)->Iterations(100)->UseManualTime()->Unit(benchmark::kMillisecond);
BENCHMARK(victoria_park_seek_in_debug)->Iterations(100)->UseManualTime()->Unit(benchmark::kMillisecond);
BENCHMARK(intel_seek)->Iterations(100)->UseManualTime()->Unit(benchmark::kMillisecond);
BENCHMARK(victoria_park_play_the_end)->Iterations(1)->UseRealTime()->Unit(benchmark::kMillisecond);
BENCHMARK(victoria_park_slider_to_picture)->Iterations(3)->UseManualTime()->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace slamscope

int main(int argc, char** argv) {
  if (qEnvironmentVariableIsEmpty("QT_QPA_PLATFORM")) qputenv("QT_QPA_PLATFORM", "offscreen");
  benchmark::Initialize(&argc, argv);
  const QApplication application(argc, argv);
  benchmark::RunSpecifiedBenchmarks();
}
