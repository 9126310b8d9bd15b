#include "core/models/sensor_calibration.h"

#include <algorithm>
#include <limits>
#include <tuple>

#include "core/parameters/keys.h"

namespace slamscope {

SensorCalibration::SensorCalibration(const Parameters& parameters)
    : scale_(parameters[key::sensor::range_scale]),
      bias_(parameters[key::sensor::range_bias]),
      angle_scale_((parameters[key::sensor::mirrored] ? -1 : 1) * parameters[key::sensor::bearing_scale]) {}

SensorCalibration SensorCalibration::inverse() const {
  SensorCalibration inverse = *this;
  inverse.scale_ = 1 / scale_;
  inverse.bias_ = -bias_ / scale_;
  inverse.angle_scale_ = 1 / angle_scale_;
  return inverse;
}

Sighting SensorCalibration::corrected(Sighting sighting, SightingKind kind) const {
  if (changes_nothing()) return sighting;
  Vector3& z = sighting.value;
  const double handedness = angle_scale_ > 0 ? 1 : -1;
  Matrix2 by_reading = Point(1 / scale_, 1 / angle_scale_).asDiagonal();
  if (kind == SightingKind::tag) {
    const double range = z.head<2>().norm();
    const Point along = range > 0 ? Point(z.head<2>() / range) : Point(1, 0);
    const double stretch = range > 0 ? corrected_range(range) / range : 0;
    const Matrix2 mirror = Point(1, handedness).asDiagonal();
    by_reading =
        mirror * (stretch * Matrix2::Identity() + (1 / scale_ - stretch) * along * along.transpose());
    z << mirror * (corrected_range(range) * along), z.z() / angle_scale_;
  } else {
    z.head<2>() = Point(corrected_range(z[0]), z[1] / angle_scale_);
    std::tie(sighting.extent_from, sighting.extent_to) =
        std::minmax({handedness * sighting.extent_from / scale_, handedness * sighting.extent_to / scale_});
  }
  if (sighting.noise) sighting.noise = Matrix2(by_reading * *sighting.noise * by_reading.transpose());
  return sighting;
}

Scan SensorCalibration::corrected(Scan scan) const {
  for (float& range : scan.ranges) {
    const double length = corrected_range(range);
    range = range > 0 && length > 0 ? static_cast<float>(length) : std::numeric_limits<float>::quiet_NaN();
  }
  if (angle_scale_ == 1 || !scan.angles) return scan;
  const std::size_t beams = std::min(scan.angles->size(), scan.ranges.size());
  std::vector<double> angles(beams);
  for (std::size_t i = 0; i < beams; ++i)
    angles[i] = (*scan.angles)[angle_scale_ > 0 ? i : beams - 1 - i] / angle_scale_;
  scan.angles = std::make_shared<const std::vector<double>>(std::move(angles));
  if (angle_scale_ > 0) return scan;
  scan.ranges.resize(beams);
  if (!scan.partition.empty()) scan.partition.resize(beams);
  std::reverse(scan.ranges.begin(), scan.ranges.end());
  std::reverse(scan.partition.begin(), scan.partition.end());
  return scan;
}

}  // namespace slamscope
