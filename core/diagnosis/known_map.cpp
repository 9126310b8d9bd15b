#include "core/diagnosis/known_map.h"

#include <algorithm>

#include "core/diagnosis/landmark_faults.h"
#include "core/diagnosis/wording.h"
#include "core/math/statistics.h"
#include "core/parameters/keys.h"
#include "core/parameters/text.h"

namespace slamscope::faults {
namespace {

/// Where the local maps put one landmark.
struct SeenPlace {
  Point place;
  double scatter;  ///< [m]
  std::size_t maps;
};

std::map<int, SeenPlace> seen_places(const std::vector<LocalMap>& maps) {
  std::map<int, std::vector<Point>> all;
  for (const LocalMap& map : maps) {
    for (const LabelledPoint& point : map.points)
      all[point.id].push_back(map.onto_the_map.of_point(point.position));
  }
  std::map<int, SeenPlace> places;
  for (const auto& [id, points] : all) {
    const auto median_of = [&points = points](const auto& measure) {
      std::vector<double> values(points.size());
      std::ranges::transform(points, values.begin(), measure);
      return median(values).value_or(0);
    };
    const Point place(median_of([](const Point& p) { return p.x(); }),
                      median_of([](const Point& p) { return p.y(); }));
    places[id] = {place, median_of([&](const Point& p) { return (p - place).norm(); }), points.size()};
  }
  return places;
}

Evidence distances_from_the_map(const MotionSource& source, const std::map<int, SeenPlace>& seen,
                                const std::map<int, Point>& mended) {
  Evidence evidence{"landmark id", "distance from its place on the map [m]", {}, {}};
  for (const auto& [id, own] : seen) {
    evidence.before.emplace_back(id, (own.place - source.map.at(id)).norm());
    evidence.after.emplace_back(id, (own.place - mended.at(id)).norm());
  }
  return evidence;
}

}  // namespace

bool measure_by_the_map(Comparison& c, std::size_t source, FaultReport& report) {
  constexpr double least_sigma = 0.003;  // of a map's scale, as a share
  constexpr double sigma_of_one = 0.02;  // local map
  int tried = 0;
  std::vector<LocalMap> maps = local_maps(c, source, std::nullopt, tried);
  const bool is_mirrored =
      2 * std::ranges::count_if(maps, [](const LocalMap& map) { return map.onto_the_map.mirrored; }) >
      std::ssize(maps);
  std::erase_if(maps, [&](const LocalMap& map) { return map.onto_the_map.mirrored != is_mirrored; });
  if (tried == 0) return false;
  const bool has_other_hand = c.sources.find(Device::gps) || c.sources.find(Device::truth);
  if (2 * std::ssize(maps) < tried || (is_mirrored && has_other_hand)) {
    report.limits.emplace_back(
        "The landmarks that the robot saw do not match the log's map, so the map was not used. Is it the map "
        "of this place?");
    return false;
  }
  std::vector<double> scales;
  scales.reserve(maps.size());
  for (const LocalMap& map : maps) scales.push_back(std::log(map.onto_the_map.scale));
  const double scale = median(scales).value_or(0);
  for (double& each : scales) each -= scale;
  const auto count = static_cast<double>(maps.size());
  const double sigma = std::max(
      least_sigma, (maps.size() < 4 ? std::max(sigma_of_one, usual_size(scales)) : 1.5 * usual_size(scales)) /
                       std::sqrt(count));

  const DeadReckoning path(c.sources.odometry, c.now[0]);
  std::vector<double> ranges;
  for (const Observation& each : c.sources.all[source].observations)
    ranges.push_back(Reckoning{c.sources, c.now, path}.point_of(source, each).norm());
  const double range = std::max(0.1, median(ranges).value_or(0));
  c.map_scales.push_back({source, range,
                          std::log(c.now[source][Term::scale]) + c.now[source][Term::bias] / range - scale,
                          sigma});
  if (is_mirrored) mirror(c.now);
  c.knows_left_from_right = true;
  report.tested.emplace_back(c.sources.all[source].name, "map");
  return true;
}

MapFit fit_to_the_map(const Comparison& c, std::size_t source) {
  constexpr double first_tolerance = 0.5;  // [m]
  constexpr double least_tolerance = 0.15;
  constexpr double beyond_the_rest = 5;  // times the median
  int tried = 0;
  MapFit fit{local_maps(c, source, first_tolerance, tried), first_tolerance};
  const MotionSource& own = c.sources.all[source];
  if (!own.has_ids) return fit;
  std::vector<double> errors;
  for (const LocalMap& map : fit.maps) {
    for (const LabelledPoint& point : map.points)
      errors.push_back((map.onto_the_map.of_point(point.position) - own.map.at(point.id)).norm());
  }
  fit.tolerance = std::max(least_tolerance, beyond_the_rest * median(errors).value_or(0));
  fit.maps = local_maps(c, source, fit.tolerance, tried);
  return fit;
}

std::vector<Finding> find_map_errors(const MotionSource& source, const MapFit& fit, const Log& log) {
  if (!source.has_ids) return {};
  const std::map<int, SeenPlace> seen = seen_places(fit.maps);
  std::map<int, Point> mended = source.map;
  const auto is_astray = [&](int id) {
    return (seen.at(id).place - mended.at(id)).norm() > std::max(fit.tolerance, 3 * seen.at(id).scatter);
  };
  Finding swapped{
      .cause = "swapped_ids", .title = "Ids are swapped in the map", .text = {}, .gain = 3 * plain_gain};
  std::vector<std::string> pairs;
  std::vector<std::vector<double>> rows;
  for (const auto& [id, own] : seen) {
    const auto lies_on = std::ranges::min_element(
        mended, {}, [&place = own.place](const auto& entry) { return (entry.second - place).norm(); });
    // One landmark astray proves nothing while the other is seen where it belongs.
    if (!is_astray(id) || (lies_on->second - own.place).norm() > fit.tolerance ||
        (seen.contains(lies_on->first) && !is_astray(lies_on->first)))
      continue;
    std::swap(mended.at(id), lies_on->second);
    swapped.landmarks.insert(swapped.landmarks.end(), {id, lies_on->first});
    rows.push_back({static_cast<double>(id), static_cast<double>(lies_on->first)});
    pairs.push_back(log.names.of(id) + " and " + log.names.of(lies_on->first));
  }
  swapped.fix = {{key::map::swap_ids, format_rows(rows)}};
  swapped.text = "Landmarks " + join(pairs, "; ") +
                 " are swapped in the map: each is seen where the map has the other. Check their entries, or "
                 "their labels.";

  Finding moved{.cause = "misplaced_landmark",
                .title = "A landmark is not where the map has it",
                .text = {},
                .gain = 2 * plain_gain};
  double furthest = 0;
  for (const auto& [id, own] : seen) {
    // One sighting may be wild, and one small map bent.
    if (!is_astray(id) || own.maps < 2) continue;
    furthest = std::max(furthest, (own.place - std::exchange(mended.at(id), own.place)).norm());
    moved.landmarks.push_back(id);
    // A map with many errors is more likely bent, or the wrong one.
    moved.sure = moved.sure && 3 * moved.landmarks.size() <= seen.size();
    moved.fix =
        with_fix(moved.fix, {{key::map::move, std::to_string(id) + " " + rounded_value(own.place.x(), 0.01) +
                                                  " " + rounded_value(own.place.y(), 0.01)}});
  }
  moved.text =
      capitalized(landmarks_text(moved.landmarks, log)) +
      (moved.landmarks.size() == 1 ? " is seen " : " are seen up to ") + value_text("m", furthest) +
      " from the place that the map gives. Check whether the map is out of date, or was measured wrongly.";
  moved.details = "Each place is measured from the other landmarks in view. The fix corrects the map.";
  std::vector<Finding> findings;
  for (Finding* finding : {&swapped, &moved}) {
    finding->evidence = distances_from_the_map(source, seen, mended);
    if (!finding->landmarks.empty()) findings.push_back(std::move(*finding));
  }
  return findings;
}

}  // namespace slamscope::faults
