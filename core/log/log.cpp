#include "core/log/log.h"

namespace slamscope {

Point range_and_bearing(const Sighting& sighting, SightingKind kind) {
  const Vector3& z = sighting.value;
  if (kind == SightingKind::tag) return {z.head<2>().norm(), std::atan2(z.y(), z.x())};
  return {z[0], wrap(z[1])};
}

LogTraits traits_of(const Log& log) {
  LogTraits traits;
  traits.control_kind = log.control_kind;
  traits.sighting_kind = log.sighting_kind;
  traits.simulated = log.simulated;
  traits.has_map = !log.landmarks.empty();
  // A simulated sensor that happens to see nothing must keep its sliders.
  traits.has_sightings = traits.has_ids = log.simulated;
  bool has_direct_sightings = false;
  for (const Frame& frame : log.frames) {
    traits.has_truth |= frame.truth.has_value();
    traits.lacks_true_headings |= frame.truth && std::isnan(frame.truth->z());
    has_direct_sightings |= !frame.sightings.empty();
    traits.has_gps |= frame.gps.has_value();
    traits.has_compass |= frame.compass.has_value();
    traits.has_control_noise |= frame.control && frame.control->noise;
    traits.has_sightings |= frame.scan || !frame.sightings.empty();
    if (frame.scan) {
      traits.has_scans = true;
      traits.has_partitions |= !frame.scan->partition.empty();
      traits.has_ids |= !frame.scan->labels.empty();
    }
    for (const Sighting& sighting : frame.sightings) {
      traits.has_ids |= sighting.id >= 0;
      traits.has_sighting_noise |= sighting.noise.has_value();
    }
  }
  traits.has_ids &= !log.ids_hidden;
  traits.has_only_scans = traits.has_scans && !has_direct_sightings && !traits.has_map && !log.simulated;
  return traits;
}

}  // namespace slamscope
