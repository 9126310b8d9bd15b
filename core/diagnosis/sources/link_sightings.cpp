#include <algorithm>
#include <numeric>

#include "core/diagnosis/sources/motion_source.h"
#include "core/math/alignment.h"
#include "core/math/point_matching.h"
#include "core/math/pose.h"
#include "core/math/statistics.h"

namespace slamscope::faults {
namespace {

/// For each of `now`, the index of its counterpart `before`, or -1.
using Links = std::vector<int>;

/// How far a sighting may lie from its counterpart, as a share of the usual range and of its own.
constexpr double link_tolerance = 0.04;

struct Linking {
  Links links;
  double cost = 0;  ///< 1 for each point with no counterpart
};

Linking linked_by(const Pose& motion, std::span<const LabelledPoint> now,
                  std::span<const LabelledPoint> before, double usual_range) {
  Linking result;
  const Matrix2 axes = rotation(motion.z());
  for (const LabelledPoint& point : now) {
    const Point place = motion.head<2>() + axes * point.position;
    const double reach = link_tolerance * (usual_range + point.position.norm());
    double least = 1;
    int& link = result.links.emplace_back(-1);
    for (int k = 0; k < std::ssize(before); ++k) {
      const double misfit = (before[k].position - place).squaredNorm() / (reach * reach);
      if (misfit < least) std::tie(least, link) = std::pair(misfit, k);
    }
    result.cost += least;
  }
  return result;
}

/// By the small rigid motion that lays most of them on each other. The nearest points come first.
Links link_points(std::span<const LabelledPoint> now, std::span<const LabelledPoint> before,
                  double usual_range) {
  constexpr std::size_t most_voters = 12;
  constexpr std::size_t most_pairs = 4;
  constexpr double widest_turn = 0.8;   // between two readings [rad]
  constexpr double longest_step = 0.5;  // of the usual range
  const auto voters = now.first(std::min(now.size(), most_voters));
  const auto nearby = before.first(std::min(before.size(), 2 * most_voters));
  Pose best = Pose::Zero();
  double least = linked_by(best, voters, nearby, usual_range).cost;
  for (std::size_t i = 0; i < std::min(voters.size() - 1, most_pairs); ++i) {
    const LabelledPoint& other = voters[std::min(i + 1 + voters.size() / 3, voters.size() - 1)];
    for_each_pair_alignment(
        {voters[i], other}, nearby, {2 * link_tolerance * usual_range}, [&](const Similarity& way) {
          const Point size(way.motion.head<2>().norm() / (longest_step * usual_range),
                           std::abs(way.motion.z()) / widest_turn);
          if (size.maxCoeff() > 1) return true;
          const double cost = linked_by(way.motion, voters, nearby, usual_range).cost + size.squaredNorm();
          if (cost < least) std::tie(least, best) = std::pair(cost, way.motion);
          return true;
        });
  }
  return linked_by(best, now, before, usual_range).links;
}

/// Walls, and halves of a point, keep no shape: each goes with the one that reads most alike, if that is
/// near.
Links link_alike(std::span<const Observation> now, std::span<const Observation> before, double usual_range,
                 double angle_scale) {
  constexpr double reach = 0.25;  // [rad], and as a share of the usual range
  Links links;
  for (const Observation& sighting : now) {
    double least = reach;
    int& link = links.emplace_back(-1);
    for (int k = 0; k < std::ssize(before); ++k) {
      const Vector3 change = sighting.value - before[k].value;
      const double gap =
          std::hypot(usual_range > 0 ? change[0] / usual_range : 0, wrap(change[1] / angle_scale));
      if (gap < least) std::tie(least, link) = std::pair(gap, k);
    }
  }
  return links;
}

}  // namespace

void link_sightings(std::vector<Observation>& observations, Reads reads, double angle_scale) {
  const auto range_of = [&](const Observation& each) {
    return reads == Reads::tags ? each.value.head<2>().norm() : std::abs(each.value[0]);
  };
  std::vector<double> ranges;
  for (const Observation& each : observations) {
    ranges.push_back(range_of(each));
    if (reads != Reads::tags && std::abs(each.value[1] / angle_scale) > 3 * pi) angle_scale *= degrees(1);
  }
  const double usual_range = median(ranges).value_or(0);
  const auto points_of = [&](std::span<const Observation> sightings) {
    std::vector<LabelledPoint> points;
    for (const Observation& each : sightings)
      points.push_back({reads == Reads::tags
                            ? Point(each.value.head<2>())
                            : Point(each.value[0] * direction(each.value[1] / angle_scale))});
    return points;
  };
  int next_series = 0;
  std::span<Observation> before;
  for (auto first = observations.begin(); first != observations.end();) {
    const auto end = std::find_if(first, observations.end(),
                                  [&](const Observation& each) { return each.time != first->time; });
    const std::span<Observation> now(std::exchange(first, end), end);
    std::ranges::stable_sort(now, {}, range_of);
    const Links links = reads == Reads::points || reads == Reads::tags
                            ? link_points(points_of(now), points_of(before), usual_range)
                            : link_alike(now, before, usual_range, angle_scale);
    for (std::size_t i = 0; i < now.size(); ++i)
      now[i].series =
          links[i] >= 0 && std::ranges::count(links, links[i]) == 1 ? before[links[i]].series : next_series++;
    before = now;
  }
}

}  // namespace slamscope::faults
