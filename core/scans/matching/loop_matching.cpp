#include "core/scans/matching/loop_matching.h"

#include "core/models/kinematics.h"
#include "core/scans/matching/correlation.h"

namespace slamscope::scan_match {

LoopMatch match_loop(const Submap& old, std::span<const Surfel> scan,
                     const std::function<Surfels()>& surroundings, const Pose& guess, const Matrix3& of_guess,
                     const ConflictAt& conflict_at, const Settings& settings) {
  constexpr double typical_range = 6;  // turns a heading's σ into that of the points [m]
  constexpr double search_penalty = 0.003;
  constexpr std::size_t points_to_refine = 400;
  const Constants& constants = settings.constants;
  const Matrix3 loose = variances(1, 1, 0.3);
  const double sigma = constants.icp_sigma;

  LoopMatch match;
  match.was_searched = std::max(of_guess(0, 0) + of_guess(1, 1),
                                typical_range * typical_range * of_guess(2, 2)) > sigma * sigma;
  Pose start = guess;
  if (match.was_searched) {
    const Surfels around = thinned(surroundings(), points_to_refine);
    const Matrix3 covariance = of_guess + variances(sigma, sigma, sigma / typical_range) / 4;
    const auto peaks =
        correlate(old.surfels(), around, SearchWindow::around(guess, covariance, search_penalty), 2);
    if (!peaks.empty()) start = align_scan(old, around, peaks[0].pose, loose, settings).pose;
    if (peaks.size() > 1 && peaks[1].score > (1 - constants.peak_margin) * peaks[0].score)
      match.objection = Reason::ambiguous;
  }
  match.alignment = align_scan(old, scan, start, loose, settings);
  if (match.alignment.overlap < constants.loop_overlap) {
    match.objection = Reason::little_overlap;
  } else if (match.alignment.distance_from(guess, of_guess) > settings.gate) {
    match.objection = Reason::outside_gate;
  } else if (!match.objection && conflict_at(match.alignment.pose) > constants.most_conflict) {
    match.objection = Reason::contradicted;
  }
  return match;
}

}  // namespace slamscope::scan_match
