#include "core/log/log.h"

#include <algorithm>

namespace slamscope {

Point range_and_bearing(const Sighting& sighting, SightingKind kind) {
  const Vector3& z = sighting.value;
  if (kind == SightingKind::tag) return {z.head<2>().norm(), std::atan2(z.y(), z.x())};
  return {z[0], wrap(z[1])};
}

SensorStream Log::stream(int index) const {
  if (index > 0) return streams[index];
  return {streams.empty() ? "sensor" : streams.front().name, sighting_kind, ids_hidden};
}

LogTraits LogTraits::of_stream(std::size_t stream) const {
  if (streams.empty()) return *this;
  LogTraits traits = *this;
  const StreamTraits& own = streams[stream];
  traits.sighting_kind = own.sighting_kind;
  traits.has_sightings = own.has_sightings;
  traits.has_ids = own.has_ids;
  traits.has_scans = own.has_scans;
  traits.has_partitions = own.has_partitions;
  traits.has_sighting_noise = own.has_sighting_noise;
  traits.has_only_scans = own.has_only_scans;
  traits.streams = {own};
  return traits;
}

bool LogTraits::any_stream(bool StreamTraits::*trait) const { return std::ranges::any_of(streams, trait); }

LogTraits traits_of(const Log& log) {
  LogTraits traits;
  traits.control_kind = log.control_kind;
  traits.simulated = log.simulated;
  traits.has_map = !log.landmarks.empty();
  traits.has_gyro = !log.gyro.empty();
  traits.has_grid = log.grid != nullptr;
  std::vector<StreamTraits> streams;
  streams.reserve(log.stream_count());
  // A simulated sensor that happens to see nothing must keep its sliders.
  for (int i = 0; i < log.stream_count(); ++i) {
    streams.push_back({.name = log.stream(i).name,
                       .sighting_kind = log.kind_of_stream(i),
                       .has_sightings = log.simulated,
                       .has_ids = log.simulated,
                       .has_only_scans = !log.simulated});
  }
  for (const Frame& frame : log.frames) {
    traits.has_truth |= frame.truth.has_value();
    traits.lacks_true_headings |= frame.truth && std::isnan(frame.truth->z());
    traits.has_gps |= frame.gps.has_value();
    traits.has_fix_sigmas |= frame.gps && frame.gps_sigma > 0;
    traits.has_compass |= frame.compass.has_value();
    traits.has_control_noise |= frame.control && frame.control->noise;
    if (frame.scan) {
      StreamTraits& stream = streams.at(frame.scan->stream);
      stream.has_sightings = stream.has_scans = true;
      stream.has_partitions |= !frame.scan->partition.empty();
      stream.has_ids |= !frame.scan->labels.empty();
    }
    for (const Sighting& sighting : frame.sightings) {
      StreamTraits& stream = streams.at(sighting.stream);
      stream.has_sightings = true;
      stream.has_only_scans = false;
      stream.has_ids |= sighting.id >= 0;
      stream.has_sighting_noise |= sighting.noise.has_value();
    }
  }
  for (int i = 0; i < log.stream_count(); ++i) {
    const LandmarkKind seen = landmark_kind_of(log.kind_of_stream(i));
    const auto is_seen = [&](const TrueLandmark& landmark) { return log.kind_of(landmark) == seen; };
    streams[i].has_ids &= !log.stream(i).ids_hidden;
    streams[i].has_only_scans &= streams[i].has_scans && std::ranges::none_of(log.landmarks, is_seen);
  }
  traits.streams = streams;
  traits = traits.of_stream(0);
  traits.streams = std::move(streams);
  return traits;
}

}  // namespace slamscope
