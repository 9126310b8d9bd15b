// A lag shows in the motion over short windows, so it needs no common frame and no drift can fake it.
#include <algorithm>
#include <numeric>

#include "core/math/pose.h"
#include "core/own_estimate/comparison.h"
#include "core/parameters/text.h"

namespace slamscope::own {
namespace {

constexpr double lag_window = 2;   // [s]
constexpr double least_lag = 0.1;  // less is the latency of any filter [s]

/// The estimate's motion from one sample to one about a window later.
struct Window {
  std::size_t first;
  std::size_t last;
  Pose motion;
};

class LagFinder {
 public:
  explicit LagFinder(Comparison& comparison) : comparison_(comparison), samples_(comparison.samples) {
    for (std::size_t i = 0, j = 0; i < samples_.size(); ++i) {
      while (j < samples_.size() && samples_[j].time < samples_[i].time + lag_window) ++j;
      if (j < samples_.size() && comparison.best.is_known_at(samples_[i].time) &&
          comparison.best.is_known_at(samples_[j].time))
        windows_.push_back({i, j, between(samples_[i].pose, samples_[j].pose)});
    }
  }

  /// The plainest lag that is left. False if there is none.
  bool find_next() {
    constexpr std::size_t most_windows = 1500;
    constexpr double least_gain = 0.8;  // a window speaks for a lag if that takes its cost below this share
    std::vector<Window> open;
    std::vector<double> on_time;
    for (std::size_t i = 0; i < windows_.size(); i += windows_.size() / most_windows + 1) {
      open.push_back(windows_[i]);
      on_time.push_back(cost(windows_[i], samples_[windows_[i].first].lag, samples_[windows_[i].last].lag));
    }
    BestRun found;
    double lag = 0;
    std::vector<double> scores(open.size());
    for (int tenths = -20; tenths <= 10 * longest_lag; ++tenths) {
      for (std::size_t i = 0; i < open.size(); ++i)
        scores[i] = least_gain * on_time[i] - cost(open[i], tenths / 10.0, tenths / 10.0);
      if (const BestRun run = best_run(scores); tenths != 0 && run.sum > found.sum) {
        found = run;
        lag = tenths / 10.0;
      }
    }
    if (found.sum <= 0) return false;
    const std::span<const Window> core = std::span(open).subspan(found.first, found.end - found.first);
    lag = refined(core, lag);
    if (std::abs(lag) < least_lag - 0.005 || !is_significant(core, lag)) return false;
    const std::size_t middle = core[core.size() / 2].first;
    if (samples_[middle].lag != 0) return false;
    report(change_point(middle, lag, true), change_point(middle, lag, false), lag);
    return true;
  }

 private:
  [[nodiscard]] double cost_on(const TimedPath& path, const Window& window, double lag_before,
                               double lag_after) const {
    return step_cost(window.motion, path.step(samples_[window.first].time - lag_before,
                                              samples_[window.last].time - lag_after));
  }
  [[nodiscard]] double cost(const Window& window, double lag_before, double lag_after) const {
    return cost_on(comparison_.best.path, window, lag_before, lag_after);
  }
  [[nodiscard]] double total(const TimedPath& path, std::span<const Window> windows, double lag) const {
    double sum = 0;
    for (const Window& window : windows) sum += cost_on(path, window, lag, lag);
    return sum;
  }

  [[nodiscard]] double refined(std::span<const Window> windows, double lag) const {
    std::pair<double, double> least(HUGE_VAL, lag);
    for (int hundredths = -9; hundredths <= 9; ++hundredths) {
      const double tried = lag + hundredths / 100.0;
      least = std::min(least, {total(comparison_.best.path, windows, tried), tried});
    }
    return least.second;
  }

  /// Odometry's clock is the reference, so a lag that only a sensor or the truth shows is a delay of that.
  [[nodiscard]] bool is_significant(std::span<const Window> all, double lag) const {
    constexpr double least_odds = 12;     // the gain, in units of one window's noise
    constexpr double least_noise = 0.01;  // [m]
    constexpr double fewest_windows = 1.5;
    const BestPath& best = comparison_.best;
    // Beyond its ends the path stands still, which would fit any estimate that is stuck.
    std::vector<Window> windows;
    std::ranges::copy_if(all, std::back_inserter(windows), [&](const Window& window) {
      return best.covers(samples_[window.first].time - lag) && best.covers(samples_[window.last].time - lag);
    });
    if (windows.empty()) return false;
    const auto count = static_cast<double>(windows.size());
    const double independent = std::min(
        count, (samples_[windows.back().first].time - samples_[windows.front().first].time) / lag_window);
    const double with_lag = total(best.path, windows, lag) / count;
    const double gain = total(best.path, windows, 0) / count - with_lag;
    return independent >= fewest_windows &&
           gain * independent > least_odds * (with_lag + least_noise * least_noise) &&
           total(best.odometry, windows, lag) <= total(best.odometry, windows, 0);
  }

  /// The first sample that lags, or the first after `inside` that no longer does. A window across that
  /// moment is shorter or longer by the lag, which times it even on a straight.
  [[nodiscard]] std::size_t change_point(std::size_t inside, double lag, bool is_onset) const {
    constexpr double cost_of_a_change = 1e-3;  // where the robot stands still, the lag lasts
    const double before = is_onset ? 0 : lag;
    const double after = is_onset ? lag : 0;
    std::vector<double> rises(samples_.size() + 1);
    for (const Window& window : windows_) {
      const double across = cost(window, before, after);
      rises[window.first + 1] += across - cost(window, after, after);
      rises[window.last + 1] += cost(window, before, before) - across;
    }
    std::vector<double> costs(rises.size());
    std::partial_sum(rises.begin(), rises.end(), costs.begin());
    (is_onset ? costs.front() : costs.back()) -= cost_of_a_change;
    std::size_t low = inside + (is_onset ? 0 : 1);
    std::size_t high = low;
    while (is_onset && low > 0 && samples_[low - 1].lag == 0) --low;
    while (!is_onset && high < samples_.size() && samples_[high].lag == 0) ++high;
    const std::span<const double> allowed = std::span(costs).subspan(low, high + 1 - low);
    return low + (std::ranges::min_element(allowed) - allowed.begin());
  }

  void report(std::size_t first, std::size_t end, double lag) {
    double furthest = 0;
    for (Sample& sample : samples_.subspan(first, end - first)) {
      sample.lag = lag;
      furthest =
          std::max(furthest, comparison_.best.path.step(sample.shown_time(), sample.time).head<2>().norm());
    }
    const double from = samples_[first].time;
    const double until = samples_[end - 1].time;
    comparison_.review.events.push_back(
        {"lag", from, until,
         (lag > 0 ? "It lags by " : "It runs ahead by ") + format_number(std::abs(lag), 2) + " s " +
             (first == 0 && end == samples_.size()
                  ? "throughout"
                  : "from " + seconds_text(from) + " to " + seconds_text(until)),
         std::string("Each turn and change of speed shows that much ") + (lag > 0 ? "sooner" : "later") +
             " in the sensors, which puts it up to " + metres_text(furthest) + " off."});
  }

  Comparison& comparison_;
  std::span<Sample> samples_;
  std::vector<Window> windows_;
};

}  // namespace

void find_lags(Comparison& comparison) {
  constexpr int most_lags = 8;
  LagFinder finder(comparison);
  for (int found = 0; found < most_lags && finder.find_next();) ++found;
}

}  // namespace slamscope::own
