#pragma once

#include <span>

#include "core/diagnosis/comparison/comparison.h"

// A fault that lasts seconds is a run of windows that are outliers.
namespace slamscope::faults {

/// A stretch in which one source and the wheels part.
struct Episode {
  std::size_t source = 0;
  Range time;  ///< on the odometry's clock [s]
  bool is_instant = false;
  Point step = Point::Zero();  ///< of positions, at an instant: how far they leap [m]
  double distance = 0;         ///< by which the two usually differ in one window [m]
  double turn = 0;             ///< likewise [rad]
  double window = 0;           ///< the length of one [s]
  double share = 1;            ///< of the wheels' motion that the source bears out
  double cost = 0;
};

/// One source's brief windows, each judged by itself.
class Timeline {
 public:
  Timeline(const Comparison& comparison, std::size_t source, bool across_the_map);

  [[nodiscard]] std::vector<Episode> episodes() const;
  /// Whether this source parts from the wheels then too. Empty if it did not look, or could not have seen it.
  [[nodiscard]] std::optional<bool> bears_out(const Episode& episode) const;
  /// Outliers of this size [m], whether or not they come in runs. Each one's step is the sum of its errors.
  [[nodiscard]] std::vector<Episode> leaps(double least) const;
  /// How far the two differ in each window, against time: in turn [°], or else in distance [m].
  [[nodiscard]] std::vector<Point> differences(bool of_turn) const;

 private:
  struct Sample {
    Range span;
    int series = 0;
    bool joins_two = false;  ///< landmarks of the map
    bool is_outlier = false;
    Point error = Point::Zero();  ///< its lengths [m]
    double turn_error = 0;        ///< [rad]
    bool is_too_far = false;      ///< it is an outlier by a length
    /// Σ read · predicted and Σ predicted², in σ; of lengths, and of angles.
    std::array<Point, 2> projections = {Point::Zero(), Point::Zero()};
    double cost = 0;
  };

  [[nodiscard]] std::vector<const Sample*> covering(const Range& time, bool is_instant) const;
  [[nodiscard]] std::optional<Episode> episode_of(std::span<const Sample> run) const;

  std::size_t source_;
  Reads reads_;
  std::size_t fewest_landmarks_;  ///< that an episode needs
  std::vector<Sample> samples_;
  double outlier_share_ = 0;
  double sigma_ = 0;  ///< the usual one of a length [m]
};

}  // namespace slamscope::faults
