#include "core/scans/wall_finder.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/parameters/keys.h"
#include "core/parameters/text.h"
#include "core/scans/partition.h"
#include "core/scans/range_noise.h"

namespace slamscope::features {
namespace {

/// The returns by the log's segment number; 0 collects those in none.
std::map<int, Returns> given_partition(const Scan& scan, const Returns& returns) {
  std::map<int, Returns> parts;
  for (const Return& hit : returns) {
    const bool listed = hit.beam < std::ssize(scan.partition) && scan.partition[hit.beam] > 0;
    parts[listed ? scan.partition[hit.beam] : 0].push_back(hit);
  }
  return parts;
}

/// The number of beams if they go all the way round, else 0.
int beams_in_full_turn(const Scan& scan) {
  if (!scan.angles || scan.angles->size() < 3) return 0;
  const std::vector<double>& angles = *scan.angles;
  const bool closes =
      std::abs(wrap(angles.front() - angles.back())) < 1.5 * std::abs(wrap(angles[1] - angles[0]));
  return closes ? static_cast<int>(angles.size()) : 0;
}

}  // namespace

WallFinder::WallFinder(const Parameters& parameters)
    : view_{parameters[key::sensor::max_range], parameters[key::sensor::fov]},
      given_(parameters[key::walls::partition] == PartitionSource::given),
      by_hough_(parameters[key::walls::method] == WallMethod::hough),
      merges_(parameters[key::walls::merge]),
      prunes_after_(parameters[key::walls::prune_after]),
      sigma_(parameters[key::walls::sigma]),
      gap_(parameters[key::walls::gap]),
      split_(parameters[key::walls::split]),
      doubt_(parameters[key::walls::doubt]),
      hough_band_(parameters[key::walls::hough_band]),
      min_points_(parameters[key::walls::prune_before] ? parameters[key::walls::min_points] : 3),
      min_length_(parameters[key::walls::min_length]),
      max_residual_(parameters[key::walls::max_residual]),
      max_sigma_angle_(parameters[key::walls::max_sigma_angle]) {}

std::vector<Returns> WallFinder::partition(const Scan& scan, const Returns& returns, double sigma) const {
  // As with Student's t, a σ estimated from few points calls for a wider margin.
  const double margin = sigma_ > 0 ? 1 : 1 + split_ * split_ / static_cast<double>(returns.size() + 1);
  const Tolerances tolerances{.sigma = sigma,
                              .gap = gap_ * sigma,
                              .corner = margin * std::pow(split_ * sigma, 2),
                              .band = (by_hough_ ? hough_band_ : 3) * sigma};
  std::vector<Piece> all;
  for (const Piece run : cut_at_gaps(returns, tolerances)) {
    std::vector<Piece> pieces =
        by_hough_ ? split_by_hough(run, tolerances) : split_at_corners(run, tolerances);
    if (merges_) merge_neighbours(pieces, tolerances);
    settle_cuts(pieces);
    all.insert(all.end(), pieces.begin(), pieces.end());
  }
  if (merges_) return join_interrupted(all, beams_in_full_turn(scan), tolerances);
  std::vector<Returns> parts;
  parts.reserve(all.size());
  for (const Piece piece : all) parts.emplace_back(piece.begin(), piece.end());
  return parts;
}

std::string WallFinder::objection(const Returns& points, const LineFit& fit, double sigma) const {
  if (fit.scatter > max_residual_ * sigma)
    return "too rough: " + format_number(fit.scatter / sigma, 2) + " σ";
  if (fit.to - fit.from < min_length_) return "too short: " + format_number(fit.to - fit.from, 2) + " m";
  const double sigma_angle = std::sqrt(fit.covariance(1, 1));
  if (sigma_angle > max_sigma_angle_) return "too vague: σ " + format_number(degrees(sigma_angle), 2) + "°";
  // A few points from round a corner barely move a long line, but they turn a short one.
  const bool is_short = fit.to - fit.from < 15 * sigma;
  if (!given_ && is_short && gain_of_best_cut(points) > std::pow(doubt_ * sigma, 2))
    return "may hide a corner";
  return {};
}

ScanSegment WallFinder::fit_segment(const Scan& scan, const Returns& points, double sigma) const {
  ScanSegment segment;
  segment.beams = beams_of(points);
  if (points.size() < min_points_) {
    segment.reason = "too few points: " + std::to_string(points.size());
    return segment;
  }
  const auto fit = fit_line(points);
  if (!fit) {
    segment.reason = "no line fits";
    return segment;
  }
  segment.sighting = Sighting{.value = {fit->line.r, fit->line.alpha, 0},
                              .id = majority_label(scan, points),
                              .noise = fit->covariance,
                              .extent_from = fit->from,
                              .extent_to = fit->to};
  if (prunes_after_) segment.reason = objection(points, *fit, sigma);
  segment.kept = segment.reason.empty();
  if (segment.kept) segment.reason = "a line of " + format_number(fit->to - fit->from, 2) + " m";
  return segment;
}

ScanAnalysis WallFinder::analyse(const Scan& scan) const {
  Returns returns = view_.returns(scan);
  const double sigma = sigma_ > 0 ? std::max(sigma_, 1e-6) : estimate_range_noise(returns);
  smooth_ranges(returns, sigma);
  ScanAnalysis analysis;
  if (given_) {
    for (const auto& [number, points] : given_partition(scan, returns)) {
      analysis.segments.push_back(number > 0 ? fit_segment(scan, points, sigma)
                                             : ScanSegment{beams_of(points), false,
                                                           "in none of the log's segments", std::nullopt, 0});
    }
  } else {
    for (const Returns& points : partition(scan, returns, sigma)) {
      analysis.segments.push_back(fit_segment(scan, points, sigma));
    }
  }
  view_.list_ignored(scan, analysis);
  return analysis;
}

}  // namespace slamscope::features
