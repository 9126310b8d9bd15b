#pragma once

#include "core/models/sensor_calibration.h"
#include "core/scans/beams.h"

namespace slamscope {

/// One stream's scans as the filter takes them: calibrated, and with no return beyond `sensor.max_range` and
/// `sensor.fov`.
class CorrectedScans {
 public:
  explicit CorrectedScans(const Parameters& parameters);

  [[nodiscard]] Scan of(const Scan& logged) const;

 private:
  SensorCalibration calibration_;
  features::View view_;
};

/// The median over some of a stream's scans of their range noise [m].
[[nodiscard]] double usual_range_noise(const Log& log, int stream, const CorrectedScans& corrected);

/// The log without one stream's returns that `sensor.min_range` and `sensor.mask` name; the same log if they
/// name none. Throws an InputError for a mask that cannot be read.
[[nodiscard]] std::shared_ptr<const Log> with_masked_beams(std::shared_ptr<const Log> log,
                                                           const Parameters& parameters, int stream);

}  // namespace slamscope
