#pragma once

#include "core/log/log.h"
#include "core/parameters/parameters.h"

namespace slamscope {

/// Between what a sensor reports and what is true in its own frame: range read = scale · range + bias, and
/// angles that may run clockwise, or be in another unit. Every model gets corrected readings, so sigmas are
/// in true metres.
class SensorCalibration {
 public:
  explicit SensorCalibration(const Parameters& parameters);

  [[nodiscard]] bool changes_nothing() const { return scale_ == 1 && bias_ == 0 && angle_scale_ == 1; }
  /// The one that turns true readings into those that the sensor reports.
  [[nodiscard]] SensorCalibration inverse() const;

  [[nodiscard]] double corrected_range(double range) const { return (range - bias_) / scale_; }
  [[nodiscard]] double corrected_angle(double angle) const { return angle / angle_scale_; }
  /// A covariance that the log states is carried along.
  [[nodiscard]] Sighting corrected(Sighting sighting, SightingKind kind) const;
  /// Mirrored beams are reversed too, so that their angles still run the same way along the scan.
  [[nodiscard]] Scan corrected(Scan scan) const;

 private:
  double scale_;
  double bias_;
  double angle_scale_;  ///< negative where angles run clockwise
};

}  // namespace slamscope
