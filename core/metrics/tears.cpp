#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "core/math/statistics.h"
#include "core/metrics/events.h"
#include "core/parameters/keys.h"

namespace slamscope {
namespace {

/// The robot has left a place behind once it has driven this many sighting ranges: out of sight, and back.
constexpr double ranges_to_leave = 4;
/// A healthy filter matches most of what it sees on a second visit. A few chance matches do not mend a tear.
constexpr double most_recognized = 0.1;
/// Fewer could be landmarks that were missed the first time.
constexpr std::size_t fewest_duplicates = 4;

/// The median distance at which point landmarks are matched [m].
std::optional<double> usual_range(const Run& run, const std::map<int, Point>& points) {
  std::vector<double> ranges;
  for (std::size_t frame = 0; frame < run.frames.size(); ++frame) {
    for (const Decision& decision : run.decisions_at(frame)) {
      const auto point = points.find(decision.landmark);
      if (decision.outcome == Outcome::matched && point != points.end())
        ranges.push_back((point->second - run.frames[frame].pose.head<2>()).norm());
    }
  }
  return median(ranges);
}

/// A stretch of about one sighting range, driven through places that were mapped before.
struct Revisit {
  std::size_t frame = 0;  ///< or the earlier one in which it began to map them again
  double travel = 0;
  int sightings = 0;
  int recognized = 0;
  std::size_t added = 0;
};

std::vector<Revisit> revisits_of(const Run& run, const std::map<int, Point>& points, double range) {
  std::vector<Revisit> revisits;
  // Travel, by square of the ground and quarter of the compass: facing another way, it may see other
  // landmarks.
  std::map<std::array<double, 3>, double> first_visit;
  std::map<int, double> first_seen;  // travel, by landmark
  // The first landmark that was added among old ones since the last was recognized. The robot sees a place
  // before it gets there.
  Revisit first_added;  // of frame 0 while there is none
  double travel = 0;
  const auto is_old = [&](double then) { return travel - then > ranges_to_leave * range; };
  const auto is_among_old = [&](const Point& point) {
    return std::ranges::any_of(points, [&](const auto& other) {
      return (other.second - point).norm() < range / 2 && first_seen.contains(other.first) &&
             is_old(first_seen.at(other.first));
    });
  };
  for (std::size_t frame = 1; frame < run.frames.size(); ++frame) {
    travel += (run.frames[frame].predicted - run.frames[frame - 1].pose).head<2>().norm();
    const Point square = (run.frames[frame].pose.head<2>() / range).array().floor();
    const double quarter = std::floor(run.frames[frame].pose.z() / (pi / 2));
    const bool is_back =
        is_old(first_visit.try_emplace({square.x(), square.y(), quarter}, travel).first->second);
    if (is_old(first_added.travel)) first_added = {};
    if (is_back && (revisits.empty() || travel - revisits.back().travel > range))
      revisits.push_back({first_added.frame > 0 ? first_added.frame : frame, travel});
    for (const Decision& decision : run.decisions_at(frame)) {
      const auto [seen, is_first] = first_seen.try_emplace(decision.landmark, travel);
      const bool is_added = is_first && points.contains(decision.landmark);
      const bool is_recognized = decision.outcome == Outcome::matched && is_old(seen->second);
      if (is_recognized) first_added = {};
      if (is_added && first_added.frame == 0 && is_among_old(points.at(decision.landmark)))
        first_added = {frame, travel};
      if (!is_back) continue;
      ++revisits.back().sightings;
      revisits.back().recognized += is_recognized ? 1 : 0;
      revisits.back().added += is_added ? 1 : 0;
    }
  }
  return revisits;
}

}  // namespace

std::vector<RunEvent> find_tears(const Run& run) {
  // With ids, a landmark cannot be mapped twice.
  const bool goes_by_gates =
      std::ranges::count(run.decisions, Reason::outside_all_gates, &Decision::reason) > 0;
  if (run.parameters()[key::filter::task] != Task::slam || !goes_by_gates) return {};
  std::map<int, Point> points;
  for (const LandmarkEstimate& landmark : run.last.landmarks) {
    const LandmarkKind kind = run.kind_of(landmark);
    if (landmark.confirmed && (kind == LandmarkKind::point || kind == LandmarkKind::tag))
      points[landmark.id] = landmark.value.head<2>();
  }
  const std::optional<double> range = usual_range(run, points);
  if (!range || !(*range > 0)) return {};

  std::vector<RunEvent> tears;
  Revisit open;  // with no sightings while there is none
  const auto close = [&] {
    if (open.added >= fewest_duplicates) {
      tears.push_back({EventKind::tear, open.frame, static_cast<double>(open.added), "The map tears",
                       "The robot is back in a mapped place but does not recognize it, and adds at least " +
                           std::to_string(open.added) +
                           " landmarks there. Its ellipse is probably too small: try more motion noise."});
    }
    open = {};
  };
  for (const Revisit& revisit : revisits_of(run, points, *range)) {
    if (revisit.recognized > most_recognized * revisit.sightings) {
      close();
    } else if (open.sightings > 0) {
      open.added += revisit.added;
    } else if (revisit.sightings > 0) {
      open = revisit;
    }
  }
  close();
  return tears;
}

}  // namespace slamscope
