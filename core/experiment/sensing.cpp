#include "core/experiment/sensing.h"

namespace slamscope {

Sensing::Sensing(const Setup& setup) {
  for (int i = 0; i < setup.sensor_count(); ++i) calibrations_.emplace_back(setup.sensor(i).parameters);
}

void Sensing::sense(const Setup& setup, const Frame& frame) {
  scan_.reset();
  sightings_.clear();
  measurements_.clear();
  for (int stream = 0; stream < setup.sensor_count(); ++stream) {
    const SensorSetup& sensor = setup.sensor(stream);
    if (!sensor.enabled) continue;
    if (frame.scan && frame.scan->stream == stream && sensor.front_end) {
      scan_ = sensor.front_end->analyse(*frame.scan);
      for (const ScanSegment& segment : scan_->segments) {
        if (segment.kept && segment.sighting) sightings_.emplace_back(*segment.sighting).stream = stream;
      }
    }
    const SensorCalibration& calibration = calibrations_[stream];
    for (const Sighting& sighting : frame.sightings) {
      if (sighting.stream != stream || (!setup.traits.simulated && !sensor.is_in_view(sighting))) continue;
      sightings_.push_back(sighting);
      if (!calibration.changes_nothing())
        sightings_.back() = calibration.corrected(sighting, sensor.sighting_kind);
    }
    for (std::size_t i = measurements_.size(); i < sightings_.size(); ++i)
      measurements_.push_back(sensor.parts.sensor->measure(sightings_[i]));
  }
}

}  // namespace slamscope
