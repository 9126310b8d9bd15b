#include "core/scans/matching/tracking.h"

#include <utility>

#include "core/math/pose.h"
#include "core/models/kinematics.h"
#include "core/scans/matching/correlation.h"

namespace slamscope::scan_match {
namespace {

/// A radian counts as a metre [m].
double pose_gap(const Pose& a, const Pose& b) {
  const Vector3 difference = pose_difference(a, b);
  return difference.head<2>().norm() + std::abs(difference.z());
}

/// Which motion explains the track that was chosen.
Track with_basis(Track track, const Guesses& guesses, double gate) {
  constexpr double odds_to_reverse = 4;  // in χ²
  if (track.alignment.distance_from(guesses.was_reversing ? guesses.reversed : guesses.odometry,
                                    guesses.covariance) > gate &&
      track.alignment.cautious().distance_from(guesses.odometry, guesses.covariance) <= gate)
    track.alignment = track.alignment.cautious();
  const double forwards = track.alignment.distance_from(guesses.odometry, guesses.covariance);
  const double backwards = track.alignment.distance_from(guesses.reversed, guesses.covariance);
  // A wrong heading can make either look better across a corridor, so surfaces must fix the way itself.
  const Point apart = (guesses.odometry - guesses.reversed).head<2>();
  const bool tells_apart =
      apart.dot(track.alignment.covariance.topLeftCorner<2, 2>() * apart) < std::pow(apart.squaredNorm(), 2);
  if (backwards <= gate &&
      (guesses.was_reversing ? backwards < forwards : tells_apart && backwards + odds_to_reverse < forwards))
    return {track.alignment, guesses.reversed, Track::Basis::reversed};
  if (forwards <= gate) return {track.alignment, guesses.odometry, Track::Basis::odometry};
  track.basis = Track::Basis::scans;
  return track;
}

}  // namespace

Track track_scan(const Submap& submap, std::span<const Surfel> scan, const Guesses& guesses,
                 const ConflictAt& conflict_at, const Settings& settings) {
  constexpr double perfect_overlap = 0.95;  // no other guess can do plainly better
  constexpr double search_penalty = 0.01;
  const Constants& constants = settings.constants;
  const Matrix3 wide = variances(constants.search_sigma, constants.search_sigma, constants.search_sigma);
  // The filter weighs the match against odometry. Here that only holds the open directions, so it is loose.
  const Matrix3 loose = guesses.covariance + wide / 25;
  const auto from = [&](const Pose& guess) {
    return Track{align_scan(submap, scan, guess, loose, settings), guess};
  };
  const Pose& usual = guesses.was_reversing ? guesses.reversed : guesses.odometry;
  Track best = from(usual);

  // A scan of a new place overlaps little, and can fit some old place better. So beyond a near miss, only
  // conflict with what was seen can overrule odometry.
  const auto gain_of = [&](const Alignment& other) {
    const double gap = pose_gap(other.pose, best.alignment.pose) / constants.search_sigma;
    const bool is_expected = other.distance_from(guesses.odometry, guesses.covariance) <= settings.gate &&
                             pose_gap(other.pose, guesses.odometry) < constants.search_sigma;
    const double overlap_gain =
        (other.overlap - best.alignment.overlap) / std::max(1.0, is_expected ? 1 : gap * gap);
    return overlap_gain + conflict_at(best.alignment.pose) - conflict_at(other.pose) -
           (is_expected ? 0 : constants.overrule_margin * std::min(gap, std::sqrt(gap)));
  };
  const auto challenge = [&](const Track& other) {
    // Going back along a corridor gains overlap too, but no surface speaks for it.
    if (other.alignment.overlap > best.alignment.overlap &&
        other.alignment.cautious().distance_from(best.alignment.pose, Matrix3::Zero()) > settings.gate &&
        gain_of(other.alignment) > 0)
      best = other;
  };
  const auto consider = [&](const Pose& guess) {
    if (std::min(pose_gap(guess, usual), pose_gap(guess, best.alignment.pose)) > constants.cauchy_scale)
      challenge(from(guess));
  };
  // ICP that has slid far, as after a door that swings, must also beat a fit that stays near the guess.
  if (pose_gap(best.alignment.pose, usual) > constants.search_sigma / 2 &&
      best.alignment.distance_from(usual, guesses.covariance) > settings.gate) {
    const Matrix3 tight = guesses.covariance + wide / 10000;
    challenge(std::exchange(best, {align_scan(submap, scan, usual, tight, settings), usual}));
  }
  for (const Pose& guess : {guesses.odometry, guesses.reversed, guesses.coasting}) {
    if (best.alignment.overlap < perfect_overlap) consider(guess);
  }
  if (best.alignment.overlap < constants.good_overlap) {
    const auto window = SearchWindow::around(usual, guesses.covariance + wide, search_penalty);
    for (const ScorePeak& peak : correlate(submap.surfels(), scan, window, 2)) consider(peak.pose);
  }
  return with_basis(best, guesses, settings.gate);
}

}  // namespace slamscope::scan_match
