#pragma once

#include <optional>
#include <vector>

#include "core/models/sensor_model.h"

namespace slamscope {

/// A landmark seen by bearing or by range alone, before it is placed.
///
/// It is a sum of small Gaussians along the ray or the ring, in the robot's frame. Odometry moves and widens
/// them, and each further sighting sharpens and reweights them. Once they agree, they become one landmark.
/// Those sightings are used for nothing else, so none counts twice.
/// It covers one pass of the robot; see run/delayed_placement.cpp for what follows.
class PendingLandmark {
 public:
  struct Hypothesis {
    Point mean = Point::Zero();
    Matrix2 covariance = Matrix2::Zero();
    double weight = 1;
  };

  struct View {
    double max_range = 0;    ///< [m]
    double fov = 0;          ///< [rad]
    double offset = 0;       ///< [m]
    double offset_left = 0;  ///< [m]
    double yaw = 0;          ///< [rad]

    [[nodiscard]] Pose mount() const { return {offset, offset_left, yaw}; }
  };

  PendingLandmark(const SensorModel& sensor, const Measurement& measured, const View& view);

  [[nodiscard]] const std::vector<Hypothesis>& hypotheses() const { return hypotheses_; }

  /// The robot made this step, given in its old frame with its noise.
  void follow(const Pose& step, const Matrix3& step_noise);

  /// The least squared Mahalanobis distance of a sighting from any hypothesis.
  [[nodiscard]] double distance(const SensorModel& sensor, const Measurement& measured) const;

  /// The next sighting is by the sensor that has this view.
  void look_from(const View& view) { view_ = view; }

  /// Starts afresh if no hypothesis can explain the sighting.
  void observe(const SensorModel& sensor, const Measurement& measured);

  /// Whether the robot has gone on for a while without seeing it.
  [[nodiscard]] bool is_left_behind() const;

  /// The hypotheses as one Gaussian, if its σ is at most this share of its range.
  [[nodiscard]] std::optional<Hypothesis> merged(double width) const;

  /// The same, or else as two. Ranges from a straight track fit a point and its mirror image alike.
  /// Empty if even two are too wide.
  [[nodiscard]] std::vector<Hypothesis> modes(double width) const;

 private:
  [[nodiscard]] bool is_narrow(const Hypothesis& hypothesis, double width) const;
  [[nodiscard]] bool is_in_view(const Hypothesis& hypothesis) const;
  void seed(const SensorModel& sensor, const Measurement& measured);
  void add_hypothesis(double range, double range_variance, double bearing, double bearing_variance,
                      double weight);

  View view_;
  std::vector<Hypothesis> hypotheses_;
  double travel_unseen_ = 0;  ///< [m]
};

/// A new landmark at a Gaussian that is given in the robot's frame.
[[nodiscard]] Placement place_hypothesis(const Pose& robot, const PendingLandmark::Hypothesis& hypothesis);

}  // namespace slamscope
