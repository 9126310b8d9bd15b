#include "core/diagnosis/comparison/windows.h"

#include <algorithm>
#include <numeric>

#include "core/math/angle.h"
#include "core/math/statistics.h"

namespace slamscope::faults {
namespace {

using Indices = std::vector<std::uint32_t>;

/// The observations of each series.
std::map<int, Indices> by_series(const MotionSource& source) {
  std::map<int, Indices> series;
  for (std::uint32_t i = 0; i < source.observations.size(); ++i)
    series[source.observations[i].series].push_back(i);
  return series;
}

double usual_period(const MotionSource& source) {
  std::vector<double> periods;
  for (const auto& [id, members] : by_series(source)) {
    for (std::size_t i = 1; i < members.size(); ++i)
      periods.push_back(source.observations[members[i]].time - source.observations[members[i - 1]].time);
  }
  return median(periods).value_or(0);
}

/// How far an observation lies from the line through its neighbours, or 0 at an end.
double bend_at(const MotionSource& source, const Indices& members, std::size_t i) {
  if (i == 0 || i + 1 >= members.size()) return 0;
  const Observation& a = source.observations[members[i - 1]];
  const Observation& b = source.observations[members[i]];
  const Observation& c = source.observations[members[i + 1]];
  const double share = c.time > a.time ? (b.time - a.time) / (c.time - a.time) : 0;
  const Point to_b = (b.value - a.value).head<2>();
  const Point to_c = (c.value - a.value).head<2>();
  return source.reads == Reads::bearings ? std::abs(wrap(to_b.y() - share * wrap(to_c.y())))
                                         : (to_b - share * to_c).norm();
}

/// Of positions, on each axis [m]. With white noise the median bend is 1.44σ.
double noise_of(const MotionSource& source) {
  Indices all(source.observations.size());
  std::iota(all.begin(), all.end(), 0);
  std::vector<double> bends;
  for (std::size_t i = 1; i + 1 < all.size(); ++i) bends.push_back(bend_at(source, all, i));
  return median(bends).value_or(0) / 1.44;
}

Indices without_bends(const MotionSource& source, const Indices& members, double limit) {
  Indices tame;
  for (std::size_t i = 0; i < members.size(); ++i) {
    const double bend = bend_at(source, members, i);
    const double of_neighbours =
        std::max(i > 0 ? bend_at(source, members, i - 1) : 0, bend_at(source, members, i + 1));
    // An end has no bend of its own.
    const bool is_end = i == 0 || i + 1 == members.size();
    if (is_end ? of_neighbours <= limit / 2 : bend <= limit || bend < of_neighbours * 0.9)
      tame.push_back(members[i]);
  }
  return tame;
}

/// One wild observation would spoil a whole window of many. It bends its series more than its neighbours do.
std::map<int, Indices> tame_series(const MotionSource& source) {
  constexpr double wild = 5;  // times the median bend
  std::map<int, Indices> series = by_series(source);
  std::vector<double> bends;
  for (const auto& [id, members] : series) {
    for (std::size_t i = 1; i + 1 < members.size(); ++i) bends.push_back(bend_at(source, members, i));
  }
  const double limit = wild * median(bends).value_or(0);
  // Twice, for two wild ones in a row.
  for (auto& [id, members] : series)
    members = without_bends(source, without_bends(source, members, limit), limit);
  return series;
}

/// The index of the last member within `lag` of the one at `first`.
std::size_t last_within(const MotionSource& source, const Indices& members, std::size_t first, double lag) {
  const double until = source.observations[members[first]].time + lag;
  const auto time_of = [&](std::uint32_t member) { return source.observations[member].time; };
  return std::ranges::upper_bound(members, until, {}, time_of) - members.begin() - 1;
}

/// Each observation with a later one of its series: about `lag` later, or else the next within `longest`.
std::vector<Window> pairs_of(const MotionSource& source, double lag, double longest) {
  std::vector<Window> windows;
  for (const auto& [id, members] : by_series(source)) {
    for (std::size_t i = 0; i + 1 < members.size(); ++i) {
      const Window window{{members[i], members[std::max(i + 1, last_within(source, members, i, lag))]}};
      const double seconds = source.end(window) - source.begin(window);
      if (seconds > 0 && seconds <= longest) windows.push_back(window);
    }
  }
  return windows;
}

/// From each member on, `count` of them that are spread over up to `lag` seconds.
void add_spread(const MotionSource& source, const Indices& members, std::size_t count, double lag,
                std::vector<Window>& windows) {
  for (std::size_t first = 0; first + count <= members.size(); ++first) {
    const std::size_t last = last_within(source, members, first, lag);
    if (last + 1 < first + count) continue;
    Window window;
    for (std::size_t k = 0; k < count; ++k)
      window.members.push_back(members[first + k * (last - first) / (count - 1)]);
    if (source.end(window) - source.begin(window) > lag / 2) windows.push_back(window);
  }
}

/// A few landmarks' sightings at each of several times, as those of one time say nothing of the motion.
std::vector<Window> mapped_halves(const MotionSource& source, double lag) {
  Indices members;
  for (const auto& [id, own] : tame_series(source)) {
    if (source.map.contains(id)) members.insert(members.end(), own.begin(), own.end());
  }
  std::ranges::sort(members);
  std::vector<Window> windows;
  add_spread(source, members, most_members, lag, windows);
  std::erase_if(windows, [&](const Window& window) {
    const int first = source.observations[window.members.front()].series;
    return std::ranges::all_of(
        window.members, [&](std::uint32_t member) { return source.observations[member].series == first; });
  });
  return windows;
}

/// The time in which the robot drives this many σ of a position [s].
double time_to_outrun_noise(const MotionSource& source, double speed, double sigmas) {
  return speed > 0 ? sigmas * noise_of(source) / speed : 0;
}

void add_fixes(const MotionSource& compass, const MotionSource& gps, double speed,
               std::vector<Window>& windows) {
  const double reach = std::clamp(time_to_outrun_noise(gps, speed, 8), 1.0, 8.0);  // to either side [s]
  const Indices fixes = tame_series(gps)[0];
  const auto time_of = [&](std::uint32_t fix) { return gps.observations[fix].time; };
  for (Window& window : windows) {
    const auto from = std::ranges::lower_bound(fixes, compass.begin(window) - reach, {}, time_of);
    const auto to = std::ranges::lower_bound(fixes, compass.begin(window) + reach, {}, time_of);
    if (to == fixes.end() || time_of(*to) - time_of(*from) > 3 * reach) continue;
    const double chord = (gps.observations[*to].value - gps.observations[*from].value).norm();
    if (chord > reach * speed * 0.7) window.fixes = {*from, *to};
  }
}

std::vector<Window> in_order(const MotionSource& source, std::vector<Window> windows) {
  std::ranges::stable_sort(windows, {}, [&](const Window& window) { return source.begin(window); });
  return windows;
}

}  // namespace

std::vector<Window> long_windows(const MotionSources& sources, std::size_t index, double speed) {
  constexpr std::size_t spread_members = 5;
  const MotionSource& source = sources.all[index];
  // Odometry holds well over a metre. Whole poses are so exact that less will do, and a slip spoils less.
  const double usual_travel = source.reads == Reads::poses ? 0.4 : 1;  // [m]
  const double period = usual_period(source);
  constexpr double fewest_windows = 12;  // end to end in the log
  const double longest = std::max(
      1.01 * period, (source.observations.back().time - source.observations.front().time) / fewest_windows);
  const double lag = std::min(longest, std::clamp(speed > 0 ? usual_travel / speed : 0, 2.0,
                                                  std::max(5.0, 12 * sources.odometry.period)));
  std::vector<Window> windows;
  if (source.reads == Reads::positions) {
    const double seconds =
        std::max({2 * lag, 6 * period, std::min(time_to_outrun_noise(source, speed, 25), 20.0)});
    add_spread(source, tame_series(source)[0], spread_members, seconds, windows);
  } else if (source.sees_halves() && !source.map.empty()) {
    windows = mapped_halves(source, std::max(3 * lag, 8 * period));
  } else if (source.sees_halves()) {
    for (const auto& [id, members] : tame_series(source))
      add_spread(source, members, spread_members, std::max(3 * lag, 6 * period), windows);
  } else {
    windows = pairs_of(source, lag, std::max(2 * lag, 2 * period));
    // The last few of a landmark's sightings have only near ones after them.
    std::vector<Window> longer = windows;
    std::erase_if(longer,
                  [&](const Window& window) { return source.end(window) - source.begin(window) < lag / 2; });
    if (4 * longer.size() > windows.size()) windows = std::move(longer);
  }
  if (const auto gps = sources.find(Device::gps); gps && source.device == Device::compass)
    add_fixes(source, sources.all[*gps], speed, windows);
  return in_order(source, std::move(windows));
}

std::vector<Window> brief_windows(const MotionSource& source, double speed, bool across_the_map) {
  constexpr double lag = 1;  // [s]
  const double period = usual_period(source);
  std::vector<Window> windows;
  if (source.reads == Reads::positions) {
    const double seconds =
        std::max({2 * lag, 12.5 * period, std::min(time_to_outrun_noise(source, speed, 14), 12.0)});
    const Indices fixes = tame_series(source)[0];
    add_spread(source, fixes, 8, seconds, windows);
    for (Window& window : windows) window.is_split = true;
  } else if (source.sees_halves()) {
    if (!source.map.empty()) windows = mapped_halves(source, std::max(2 * lag, 4 * period));
  } else {
    windows = pairs_of(source, std::max(lag, 2.5 * period), std::max(4 * lag, 3 * period));
  }
  if (!across_the_map) return in_order(source, std::move(windows));

  // Where the view changes all at once, the last sightings of it are joined to the first of the next.
  const std::vector<Observation>& seen = source.observations;
  std::vector<bool> goes_on(seen.size());
  for (const Window& window : windows)
    std::fill(goes_on.begin() + window.members.front(), goes_on.begin() + window.members.back(), true);
  constexpr std::uint32_t joined = 4;
  for (std::uint32_t last = joined - 1; last + joined < seen.size(); ++last) {
    for (std::uint32_t k = 0; k < joined * joined && !goes_on[last]; ++k) {
      const Window window{{last - k / joined, last + 1 + k % joined}};
      const int from = seen[window.members.front()].series;
      const int to = seen[window.members.back()].series;
      if (from != to && source.map.contains(from) && source.map.contains(to) &&
          source.end(window) - source.begin(window) < 10 * lag)
        windows.push_back(window);
    }
  }
  return in_order(source, std::move(windows));
}

std::vector<Window> spread_out(const std::vector<Window>& windows, std::size_t most) {
  if (windows.size() <= most) return windows;
  std::vector<Window> kept;
  kept.reserve(most);
  for (std::size_t i = 0; i < most; ++i) kept.push_back(windows[i * windows.size() / most]);
  return kept;
}

}  // namespace slamscope::faults
