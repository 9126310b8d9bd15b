#include "core/diagnosis/comparison/local_maps.h"

#include <algorithm>

#include "core/math/pose.h"
#include "core/math/statistics.h"

namespace slamscope::faults {
namespace {

using Places = std::map<int, std::array<std::vector<double>, 2>>;  ///< by series, x and y

std::vector<LabelledPoint> points_of(const Places& places, const MotionSource& source) {
  constexpr std::size_t most_points = 14;
  std::vector<std::pair<std::size_t, LabelledPoint>> counted;
  for (const auto& [series, xy] : places) {
    if (source.has_ids ? source.map.contains(series) : xy[0].size() > 2)
      counted.push_back(
          {xy[0].size(),
           {{median(xy[0]).value_or(0), median(xy[1]).value_or(0)}, source.has_ids ? series : no_id}});
  }
  std::ranges::stable_sort(counted, std::greater(), [](const auto& entry) { return entry.first; });
  std::vector<LabelledPoint> points;
  for (std::size_t i = 0; i < std::min(counted.size(), most_points); ++i) points.push_back(counted[i].second);
  return points;
}

std::vector<LocalMap> cut_into_maps(const Comparison& c, std::size_t index) {
  constexpr double usual_seconds = 10;
  constexpr double most_seconds = 45;
  const MotionSource& source = c.sources.all[index];
  const std::size_t fewest_points = source.has_ids ? 3 : 6;
  const DeadReckoning path(c.sources.odometry, c.now[0]);
  const Reckoning reckoning{c.sources, c.now, path};
  std::vector<LocalMap> maps;
  Places places;
  Range time;
  const auto close = [&] {
    if (std::vector<LabelledPoint> points = points_of(places, source); points.size() >= fewest_points)
      maps.push_back({time, std::move(points)});
    places.clear();
  };
  for (const Observation& each : source.observations) {
    const double now = c.sources.instant(each.time, c.now[index]);
    const double seconds = now - time.low;
    if (!places.empty() && now > time.high &&
        (!c.sources.odometry.covers(time.low, now) || seconds > most_seconds ||
         (seconds > usual_seconds && points_of(places, source).size() > fewest_points + 1)))
      close();
    time = {places.empty() ? now : time.low, now};
    const Point place = to_world(reckoning.pose_of(index, each.time), reckoning.point_of(index, each));
    for (int k = 0; k < 2; ++k) places[each.series][k].push_back(place[k]);
  }
  close();
  return maps;
}

}  // namespace

std::vector<LocalMap> local_maps(const Comparison& c, std::size_t index, std::optional<double> tolerance,
                                 int& tried) {
  const MotionSource& source = c.sources.all[index];
  // Without ids, each is a search of the whole map.
  const std::size_t most_maps = source.has_ids ? 60 : 4;
  const double widest_scale = source.has_ids ? std::numeric_limits<double>::infinity() : 1.45;
  std::vector<LabelledPoint> reference;
  for (const auto& [id, place] : source.map) reference.push_back({place, id});
  std::vector<LocalMap> all = cut_into_maps(c, index);
  std::vector<LocalMap> fitting;
  tried = static_cast<int>(std::min(all.size(), most_maps));
  for (int i = 0; i < tried; ++i) {
    LocalMap& map = all[i * all.size() / tried];
    double size = 0;
    for (const LabelledPoint& point : map.points)
      size = std::max(size, (point.position - map.points.front().position).norm());
    const auto match =
        match_point_sets(map.points, reference,
                         tolerance ? MatchRules{*tolerance}
                                   : MatchRules{size / (source.has_ids ? 15 : 30), widest_scale, true});
    if (!match || match->inliers < (source.has_ids ? 3 : 6) ||
        (source.has_ids ? 10 : 7) * match->inliers < 5 * map.points.size())
      continue;
    map.onto_the_map = match->similarity;
    fitting.push_back(std::move(map));
  }
  return fitting;
}

}  // namespace slamscope::faults
