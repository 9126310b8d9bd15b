#include "core/scans/tree_finder.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <utility>

#include "core/parameters/keys.h"
#include "core/parameters/text.h"

namespace slamscope::features {
namespace {

/// The angle from a beam to its neighbour.
double beam_spacing(const Scan& scan, int beam) {
  const std::vector<double>& angles = *scan.angles;
  if (angles.size() < 2) return 0;
  const int first = std::max(beam, 1) - 1;
  return std::abs(wrap(angles[first + 1] - angles[first]));
}

struct Trunk {
  Point centre = Point::Zero();
  double diameter = 0;
  double misfit = 0;  ///< the sum of squared range residuals [m²]
};

/// The circle between two tangents from the sensor that best fits the ranges.
Trunk trunk_between(const Point& first_edge, const Point& last_edge, std::span<const Return> cluster) {
  const Point axis = (first_edge + last_edge).normalized();
  const double sine = (first_edge - last_edge).norm() / 2;
  // A beam at δ from the axis meets a circle at distance d after d·f, with f = cos δ − √(sine² − sin² δ).
  double rr = 0;
  double rf = 0;
  double ff = 1e-12;
  for (const Return& hit : cluster) {
    const double cosine = axis.dot(hit.ray);
    const double f = cosine - std::sqrt(std::max(0.0, sine * sine - (1 - cosine * cosine)));
    rr += hit.range * hit.range;
    rf += hit.range * f;
    ff += f * f;
  }
  const double distance = rf / ff;
  return {distance * axis, 2 * distance * sine, rr - distance * rf};
}

/// Each edge of a trunk lies somewhere between the last beam that hit it and the first that missed. This
/// averages over those places, weighted by how well the round surface then fits the ranges.
Trunk fit_trunk(std::span<const Return> cluster, double spacing, double sigma) {
  constexpr int places = 4;
  const double outwards = wrap(cluster.back().angle - cluster.front().angle) < 0 ? -spacing : spacing;
  const auto edge = [&](const Return& hit, int place, double side) -> Point {
    return (hit.ray + side * outwards * (place + 0.5) / places * perpendicular(hit.ray)).normalized();
  };
  std::array<Trunk, std::size_t{places} * places> guesses;
  double least = std::numeric_limits<double>::infinity();
  for (int i = 0; i < places * places; ++i) {
    guesses[i] =
        trunk_between(edge(cluster.front(), i / places, -1), edge(cluster.back(), i % places, 1), cluster);
    least = std::min(least, guesses[i].misfit);
  }
  Trunk mean;
  double total = 0;
  for (const Trunk& guess : guesses) {
    const double weight = std::exp((least - guess.misfit) / (2 * sigma * sigma));
    mean.centre += weight * guess.centre;
    mean.diameter += weight * guess.diameter;
    total += weight;
  }
  return {mean.centre / total, mean.diameter / total, least};
}

}  // namespace

TreeFinder::TreeFinder(const Parameters& parameters)
    : view_{std::min(parameters[key::sensor::max_range], parameters[key::trees::max_range]),
            parameters[key::sensor::fov]},
      jump_(parameters[key::trees::jump]),
      clearance_(parameters[key::trees::clearance]),
      max_diameter_(parameters[key::trees::max_diameter]),
      sigma_(parameters[key::trees::sigma]),
      roughness_(parameters[key::trees::roughness]),
      min_beams_(parameters[key::trees::min_beams]),
      drops_hidden_(parameters[key::trees::drop_hidden]) {}

std::vector<TreeFinder::Cluster> TreeFinder::clusters(const Returns& returns) const {
  std::vector<Cluster> found;
  std::size_t first = 0;
  for (std::size_t i = 1; i <= returns.size(); ++i) {
    if (i < returns.size() && returns[i].beam == returns[i - 1].beam + 1 &&
        std::abs(returns[i].range - returns[i - 1].range) <= jump_) {
      continue;
    }
    found.emplace_back(returns.data() + first, i - first);
    first = i;
  }
  return found;
}

bool TreeFinder::is_crowded(const std::vector<Cluster>& clusters, std::size_t index) const {
  const auto close = [&](const Return& a, const Return& b) {
    return (a.point() - b.point()).squaredNorm() < clearance_ * clearance_;
  };
  const Cluster own = clusters[index];
  for (std::size_t other = 0; other < clusters.size(); ++other) {
    if (other == index) continue;
    for (const Return& hit : clusters[other]) {
      if (close(hit, own.front()) || close(hit, own.back())) return true;
    }
  }
  return false;
}

std::string TreeFinder::objection(const Scan& scan, const std::vector<Cluster>& clusters, std::size_t index,
                                  double diameter) const {
  const Cluster cluster = clusters[index];
  if (cluster.size() < min_beams_) return "too few beams";
  const double width = std::max(diameter, (cluster.back().point() - cluster.front().point()).norm());
  if (width > max_diameter_) return "too wide: " + format_number(width, 3) + " m";
  for (const auto& [end, step] : {std::pair(cluster.front(), -1), std::pair(cluster.back(), 1)}) {
    if (!drops_hidden_) break;
    const int beside = end.beam + step;
    if (beside < 0 || beside >= std::ssize(*scan.angles) || beside >= std::ssize(scan.ranges) ||
        !view_.covers((*scan.angles)[beside])) {
      return "cut by the edge of the view";
    }
    if (scan.ranges[beside] > 0 && scan.ranges[beside] < end.range) return "partly hidden by a nearer one";
  }
  if (is_crowded(clusters, index)) return "within " + format_number(clearance_, 3) + " m of another";
  const auto [nearest, furthest] = std::minmax_element(
      cluster.begin(), cluster.end(), [](const Return& a, const Return& b) { return a.range < b.range; });
  if (furthest->range - nearest->range > diameter / 2 + roughness_) return "too deep to be one trunk";
  if (drops_hidden_ && nearest->range + diameter / 2 > view_.max_range) return "cut by the range limit";
  return {};
}

ScanAnalysis TreeFinder::analyse(const Scan& scan) const {
  const Returns returns = view_.returns(scan);
  const std::vector<Cluster> found = clusters(returns);
  ScanAnalysis analysis;
  for (std::size_t i = 0; i < found.size(); ++i) {
    ScanSegment& segment = analysis.segments.emplace_back();
    segment.beams = beams_of(found[i]);
    const Trunk trunk = fit_trunk(found[i], beam_spacing(scan, found[i].front().beam), sigma_);
    const double bearing = wrap(std::atan2(trunk.centre.y(), trunk.centre.x()));
    segment.diameter = trunk.diameter;
    segment.sighting =
        Sighting{.value = {trunk.centre.norm(), bearing, 0}, .id = majority_label(scan, found[i])};
    segment.reason = objection(scan, found, i, segment.diameter);
    segment.kept = segment.reason.empty();
    if (segment.kept) segment.reason = "a trunk of " + format_number(segment.diameter, 2) + " m";
  }
  view_.list_ignored(scan, analysis);
  return analysis;
}

}  // namespace slamscope::features
