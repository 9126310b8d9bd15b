#include "core/scans/pillar_finder.h"

#include <algorithm>
#include <limits>

#include "core/parameters/keys.h"
#include "core/parameters/text.h"
#include "core/scans/line_fit.h"

namespace slamscope::features {
namespace {

/// A beam at which an all-round scan can be opened without cutting a pillar: the one whose neighbourhood is
/// furthest away. 0 for a scan with two ends.
int quiet_beam(const Scan& scan) {
  if (!scan.angles || scan.angles->size() < 8 || scan.angles->size() != scan.ranges.size()) return 0;
  const std::vector<double>& angles = *scan.angles;
  if (std::abs(wrap(angles.front() - angles.back())) > radians(5)) return 0;
  int best = 0;
  float furthest = 0;
  for (int beam = 2; beam + 1 < std::ssize(angles); ++beam) {
    float nearest = std::numeric_limits<float>::max();
    for (int i = beam - 2; i <= beam + 1; ++i) {
      if (scan.ranges[i] > 0) nearest = std::min(nearest, scan.ranges[i]);
    }
    if (nearest > furthest) best = beam;
    furthest = std::max(furthest, nearest);
  }
  return best;
}

/// One lost beam would cut a pillar into two thin ones.
void fill_single_gaps(std::vector<float>& ranges, double jump) {
  for (std::size_t i = 1; i + 1 < ranges.size(); ++i) {
    if (!(ranges[i] > 0) && ranges[i - 1] > 0 && std::abs(ranges[i - 1] - ranges[i + 1]) < jump)
      ranges[i] = (ranges[i - 1] + ranges[i + 1]) / 2;
  }
}

Scan starting_at(Scan scan, int beam) {
  std::vector<double> angles = *scan.angles;
  std::rotate(angles.begin(), angles.begin() + beam, angles.end());
  std::rotate(scan.ranges.begin(), scan.ranges.begin() + beam, scan.ranges.end());
  if (scan.partition.size() == angles.size())
    std::rotate(scan.partition.begin(), scan.partition.begin() + beam, scan.partition.end());
  scan.angles = std::make_shared<const std::vector<double>>(std::move(angles));
  return scan;
}

}  // namespace

PillarFinder::PillarFinder(const Parameters& parameters)
    : trunks_(parameters),
      min_diameter_(parameters[key::trees::min_diameter]),
      sigma_(parameters[key::trees::sigma]),
      jump_(parameters[key::trees::jump]) {}

std::string PillarFinder::objection(const Scan& scan, const ScanSegment& trunk) const {
  if (trunk.diameter < min_diameter_) return "too thin: " + format_number(trunk.diameter, 2) + " m";
  // A wall that loses some beams falls into clusters too.
  constexpr int beams_beside = 3;
  for (const auto& [end, step] : {std::pair(trunk.beams.front(), -1), std::pair(trunk.beams.back(), 1)}) {
    for (int k = 2, beam = end + 2 * step; k <= beams_beside && beam >= 0 && beam < std::ssize(scan.ranges);
         ++k, beam += step) {
      if (std::abs(scan.ranges[beam] - scan.ranges[end]) < jump_) return "does not stand free";
    }
  }
  const Point centre = trunk.sighting->value[0] * direction(trunk.sighting->value[1]);
  Returns points;
  double round_misfit = 0;
  for (const int beam : trunk.beams) {
    const double angle = (*scan.angles)[beam];
    points.push_back({beam, scan.ranges[beam], angle, direction(angle), scan.ranges[beam]});
    round_misfit += std::pow((points.back().point() - centre).norm() - trunk.diameter / 2, 2);
  }
  const double variance = sigma_ * sigma_;
  if (round_misfit > 4 * variance * static_cast<double>(points.size())) return "not round";
  if (round_misfit > LineSums(points).misfit() + 6 * variance) return "flat";
  return {};
}

ScanAnalysis PillarFinder::analyse(const Scan& scan) const {
  const int first = quiet_beam(scan);
  Scan opened = first == 0 ? scan : starting_at(scan, first);
  fill_single_gaps(opened.ranges, jump_);
  ScanAnalysis analysis = trunks_.analyse(opened);
  for (ScanSegment& segment : analysis.segments) {
    if (segment.kept) {
      segment.reason = objection(opened, segment);
      segment.kept = segment.reason.empty();
    }
    if (segment.kept) segment.reason = "a pillar of " + format_number(segment.diameter, 2) + " m";
    for (int& beam : segment.beams) beam = (beam + first) % static_cast<int>(scan.ranges.size());
    std::erase_if(segment.beams, [&](int beam) { return !(scan.ranges[beam] > 0); });
  }
  return analysis;
}

}  // namespace slamscope::features
