#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/own_estimate/best_path.h"
#include "core/own_estimate/review.h"

// The steps of a review, in the order in which review.cpp takes them.
namespace slamscope::own {

/// One pose of the estimate.
struct Sample : EstimatedPose {
  double lag = 0;                       ///< it shows the robot as it was this long before [s]
  bool follows_jump = false;            ///< the sensors do not show the step from the sample before
  bool is_displaced = false;            ///< a jump has taken it off the best path
  bool has_departed = false;            ///< it has slid off
  double understated = 1;               ///< the factor by which its covariance is too small
  Matrix3 alignment = Matrix3::Zero();  ///< the covariance that laying it on the best path adds

  [[nodiscard]] double shown_time() const { return time - lag; }
};

struct Comparison {
  const BestPath& best;
  const OwnEstimate& estimate;
  std::vector<Sample> samples;
  bool has_usable_covariance = false;  ///< it states one, and that changes
  EstimateReview& review;

  /// The sample less the best path's pose at the time that it shows.
  [[nodiscard]] Vector3 gap(const Sample& sample) const;
  /// Whether this gap is large, and beyond what either side admits.
  [[nodiscard]] bool is_off(const Sample& sample, const Vector3& gap) const;
};

inline constexpr double least_departure = 0.3;       ///< about a robot's radius [m]
inline constexpr double least_departure_turn = 0.2;  ///< [rad]
inline constexpr double longest_lag = 5;             ///< beyond this it is another clock [s]
inline constexpr double error_lasts = 8;             ///< about as long as a filter's error does [s]
inline constexpr double pose_gate = 16.27;           ///< χ² with 3 degrees of freedom, at 99.9%

/// How far two steps differ, squared, with a radian as a metre. It is capped, so that a jump counts little.
[[nodiscard]] double step_cost(const Pose& a, const Pose& b);

/// What to add to the times of an estimate that is on another clock. Empty if no shift fits.
[[nodiscard]] std::optional<double> clock_shift(const BestPath& best, const OwnEstimate& estimate,
                                                std::vector<std::string>& notices);
void find_lags(Comparison& comparison);
void mark_jumps(Comparison& comparison);
/// Until it is tested, a covariance that suddenly shrinks while the error does not is taken to have stayed as
/// it was.
void distrust_collapses(Comparison& comparison);
/// Moves the samples into the best path's frame, unless they are in it.
void align_frames(Comparison& comparison);
void mark_displaced(Comparison& comparison);
/// Where the covariance is too small. Those that a departure accounts for are for the caller to leave out.
[[nodiscard]] std::vector<EstimateEvent> find_overconfidence(Comparison& comparison);
void find_departures(Comparison& comparison);
void report_jumps(Comparison& comparison);
void judge_covariance_size(Comparison& comparison);
void judge_corrections(Comparison& comparison);

/// The stretches between jumps.
[[nodiscard]] std::vector<std::span<Sample>> stretches_of(Comparison& comparison);

/// How the opening samples lie on the best path, for as long as they stay on it.
struct OpeningFit {
  Pose motion = Pose::Zero();  ///< that lays them there
  std::size_t count = 0;
  Point centre = Point::Zero();  ///< of that part of the best path
  double position_variance = 0;  ///< of the motion there, by what the estimate states
  double turn_variance = 0;

  [[nodiscard]] Matrix3 covariance_at(const Pose& pose) const;
};
[[nodiscard]] OpeningFit fit_opening(const Comparison& comparison, std::span<const Sample> samples);

/// The run of scores with the largest sum, from `first` up to but not including `end`.
struct BestRun {
  std::size_t first = 0;
  std::size_t end = 0;
  double sum = 0;
};
[[nodiscard]] BestRun best_run(std::span<const double> scores);

/// What the sensors show between two samples.
struct Support {
  bool is_for_best_path = false;  ///< and against the estimate
  std::string text = {};
};
[[nodiscard]] Support sensor_support(const Comparison& comparison, const Sample& first, const Sample& last);

/// "42.1 s", "0.8 m", and the same or "12°", whichever says more.
[[nodiscard]] std::string seconds_text(double time);
[[nodiscard]] std::string metres_text(double length);
[[nodiscard]] std::string gap_text(const Vector3& gap);

}  // namespace slamscope::own
