#include "core/experiment/sensing.h"

namespace slamscope {

void Sensing::sense(const Setup& setup, const Frame& frame) {
  scan_.reset();
  sightings_.clear();
  measurements_.clear();
  if (setup.task == Task::odometry) return;
  if (frame.scan && setup.front_end) {
    scan_ = setup.front_end->analyse(*frame.scan);
    for (const ScanSegment& segment : scan_->segments) {
      if (segment.kept && segment.sighting) sightings_.push_back(*segment.sighting);
    }
  }
  for (const Sighting& sighting : frame.sightings) {
    if (!setup.traits.simulated && !setup.is_in_view(sighting)) continue;
    sightings_.push_back(sighting);
    if (!calibration_.changes_nothing())
      sightings_.back() = calibration_.corrected(sighting, setup.log->sighting_kind);
  }
  for (const Sighting& sighting : sightings_) measurements_.push_back(setup.parts.sensor->measure(sighting));
}

}  // namespace slamscope
