#include "core/scans/room_finder.h"

#include "core/parameters/keys.h"
#include "core/parameters/text.h"
#include "core/scans/range_noise.h"

namespace slamscope::features {

RoomFinder::RoomFinder(const Parameters& parameters)
    : view_{parameters[key::sensor::max_range], parameters[key::sensor::fov]},
      scatter_{parameters[key::walls::sigma], parameters[key::walls::sigma_growth],
               parameters[key::walls::roughness]},
      bridge_(parameters[key::walls::bridge]),
      min_points_(parameters[key::walls::prune_before] ? parameters[key::walls::min_points] : 3),
      prunes_after_(parameters[key::walls::prune_after]),
      min_length_(parameters[key::walls::min_length]),
      max_sigma_angle_(parameters[key::walls::max_sigma_angle]) {}

std::string RoomFinder::objection(const GrownWall& wall) const {
  if (!prunes_after_) return {};
  if (wall.in_sight < min_length_) return "too short: " + format_number(wall.in_sight, 2) + " m";
  const double sigma_angle = std::sqrt(wall.covariance(1, 1));
  if (sigma_angle > max_sigma_angle_) return "too vague: σ " + format_number(degrees(sigma_angle), 2) + "°";
  return {};
}

ScanAnalysis RoomFinder::analyse(const Scan& scan) const {
  const Returns returns = view_.returns(scan);
  WallScatter scatter = scatter_;
  if (scatter.sigma == 0) scatter.sigma = estimate_range_noise(returns);
  GrownWalls found = grow_walls(returns, scatter, bridge_);
  ScanAnalysis analysis;
  for (const GrownWall& wall : found.walls) {
    if (wall.points.size() < min_points_) {  // a furnished room has dozens, which would bury the rest
      found.rest.insert(found.rest.end(), wall.points.begin(), wall.points.end());
      continue;
    }
    ScanSegment& segment = analysis.segments.emplace_back();
    segment.beams = beams_of(wall.points);
    segment.sighting = Sighting{.value = {wall.line.r, wall.line.alpha, 0},
                                .id = majority_label(scan, wall.points),
                                .noise = wall.covariance,
                                .extent_from = wall.from,
                                .extent_to = wall.to};
    segment.reason = objection(wall);
    segment.kept = segment.reason.empty();
    if (segment.kept) segment.reason = "a line of " + format_number(wall.to - wall.from, 2) + " m";
  }
  if (!found.rest.empty())
    analysis.segments.push_back({beams_of(found.rest), false,
                                 "on no line of " + std::to_string(min_points_) + " points", std::nullopt,
                                 0});
  view_.list_ignored(scan, analysis);
  return analysis;
}

}  // namespace slamscope::features
