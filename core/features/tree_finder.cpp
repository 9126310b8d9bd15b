#include "core/features/tree_finder.h"

#include <algorithm>
#include <cmath>
#include <utility>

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

/// The circle that fills the cluster's angle, with its centre behind the surface that the beams met.
void fit_trunk(const Scan& scan, std::span<const Return> cluster, ScanSegment& segment) {
  const double sweep = wrap(cluster.back().angle - cluster.front().angle);
  const double bearing = wrap(cluster.front().angle + sweep / 2);
  // On average the trunk's edges lie half a spacing beyond the outermost beams that hit it.
  const double sine = std::sin((std::abs(sweep) + beam_spacing(scan, cluster.front().beam)) / 2);
  // A beam at δ from the centre meets the surface at d·(cos δ − √(sine² − sin² δ)).
  double ranges = 0;
  double factors = 0;
  for (const Return& hit : cluster) {
    const double aside = std::sin(hit.angle - bearing);
    ranges += hit.range;
    factors += std::cos(hit.angle - bearing) - std::sqrt(std::max(0.0, sine * sine - aside * aside));
  }
  const double distance = ranges / std::max(factors, 1e-6);
  segment.diameter = 2 * distance * sine;
  segment.sighting = Sighting{.value = {distance, bearing, 0}, .id = majority_label(scan, cluster)};
}

}  // namespace

TreeFinder::TreeFinder(const Parameters& parameters)
    : view_{std::min(parameters.number("sensor.max_range"), parameters.number("trees.max_range")),
            parameters.number("sensor.fov")},
      jump_(parameters.number("trees.jump")),
      clearance_(parameters.number("trees.clearance")),
      max_diameter_(parameters.number("trees.max_diameter")),
      roughness_(parameters.number("trees.roughness")),
      min_beams_(parameters.integer("trees.min_beams")),
      drops_hidden_(parameters.flag("trees.drop_hidden")) {}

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
    fit_trunk(scan, found[i], segment);
    segment.reason = objection(scan, found, i, segment.diameter);
    segment.kept = segment.reason.empty();
    if (segment.kept) segment.reason = "a trunk of " + format_number(segment.diameter, 2) + " m";
  }
  view_.list_ignored(scan, analysis);
  return analysis;
}

}  // namespace slamscope::features
