#pragma once

#include <functional>
#include <vector>

#include "core/diagnosis/sources/calibration.h"
#include "core/log/log.h"
#include "core/parameters/parameters.h"

namespace slamscope::faults {

/// Whether controls of this kind can come from a left and a right wheel.
[[nodiscard]] inline bool has_two_wheels(ControlKind kind) {
  return kind == ControlKind::wheels || kind == ControlKind::increments || kind == ControlKind::velocities ||
         kind == ControlKind::relative_pose;
}
struct Observation {
  double time = 0;  ///< as stamped [s]
  /// Two observations can be compared if they are of one series: a landmark, or an unbroken chain of poses.
  int series = 0;
  Vector3 value = Vector3::Zero();   ///< as a Sighting's; a pose; a position; or a heading, last
  Matrix2 spread = Matrix2::Zero();  ///< of a scan's position: how far the surfaces leave it open [m²]
  Matrix2 chain = Matrix2::Zero();   ///< the same, summed over the scans that it was matched through
};

/// A log's whole odometry readings, and the geometry that turns them into steps.
struct Odometry {
  struct Reading {
    double begin = 0;  ///< [s]
    double end = 0;
    Vector3 value = Vector3::Zero();
    int breaks = 0;  ///< how many gaps and leaps there have been up to its end
  };

  Odometry() = default;
  /// Readings that end within a `doubtful` stretch count as gaps.
  Odometry(const Log& log, const Parameters& parameters, const std::vector<Range>& doubtful = {});

  /// Takes the steps of another source for readings. `robot` gives the robot's pose at each of its
  /// observations, and `instant` the time of a stamp.
  void add_steps(const std::vector<Observation>& observations,
                 const std::function<Pose(const Observation&)>& robot,
                 const std::function<double(double)>& instant);

  /// Forward, to the left and the turn, before the drift angle and the phase turn it.
  [[nodiscard]] Vector3 step(const Reading& reading, const DeviceCalibration& wheels) const;
  /// Whether it tells all the motion between these times.
  [[nodiscard]] bool covers(double from, double to) const;
  /// Makes a stretch count as a gap.
  void doubt(const Range& time);
  [[nodiscard]] bool turns_within_a_step() const {
    return kind != ControlKind::relative_pose && kind != ControlKind::turn_move_turn;
  }

  std::vector<Reading> readings;
  ControlKind kind = ControlKind::relative_pose;
  double period = 0;            ///< the usual one [s]
  double track = 1;             ///< [m]
  double wheelbase = 1;         ///< [m]
  double encoder_offset = 0;    ///< [m]
  Point lever = Point::Zero();  ///< from a car's rear axle to its pose [m]
  bool is_in_world_axes = false;
  double start_heading = 0;  ///< which only matters then [rad]
};

/// Where odometry alone puts the robot, at any time. Its heading is not wrapped.
class DeadReckoning {
 public:
  /// `extra` is added to the speeds forward and to the left, and to the turn rate.
  DeadReckoning(const Odometry& odometry, const DeviceCalibration& wheels,
                const Vector3& extra = Vector3::Zero());

  /// Held at either end.
  [[nodiscard]] Pose at(double time) const;
  /// The way driven and the turn, both ways added up, between two times [m, rad].
  [[nodiscard]] Point effort(double from, double to) const;

 private:
  template <typename Value>
  [[nodiscard]] Value interpolated(const std::vector<Value>& values, double time) const;

  std::vector<double> times_;
  std::vector<Pose> poses_;
  std::vector<Point> efforts_;
};

}  // namespace slamscope::faults
