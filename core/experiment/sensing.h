#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/experiment/setup.h"
#include "core/models/sensor_calibration.h"

namespace slamscope {

/// Turns a frame into the sightings that the filter uses: found in its scan, within view, and corrected.
/// They come stream by stream.
class Sensing {
 public:
  explicit Sensing(const Setup& setup);

  void sense(const Setup& setup, const Frame& frame);

  /// A scan match, which the filter makes itself once the other sightings have had their turn.
  void add(const Sighting& sighting, const Measurement& measured) {
    sightings_.push_back(sighting);
    measurements_.push_back(measured);
  }

  // Of the latest frame.
  [[nodiscard]] const std::optional<ScanAnalysis>& scan() const { return scan_; }
  [[nodiscard]] std::span<const Sighting> sightings() const { return sightings_; }
  [[nodiscard]] std::span<const Measurement> measurements() const { return measurements_; }

 private:
  std::vector<SensorCalibration> calibrations_;  ///< by stream
  std::optional<ScanAnalysis> scan_;
  std::vector<Sighting> sightings_;
  std::vector<Measurement> measurements_;
};

}  // namespace slamscope
