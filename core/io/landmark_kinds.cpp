#include "core/io/landmark_kinds.h"

#include <algorithm>
#include <map>
#include <set>

namespace slamscope {

void settle_landmark_kinds(Log& log) {
  if (log.stream_count() == 1) {
    for (TrueLandmark& landmark : log.landmarks) landmark.kind.reset();
    return;
  }
  std::map<LandmarkKind, std::set<int>> seen;
  const auto ids_of = [&](int stream) -> std::set<int>& {
    return seen[landmark_kind_of(log.kind_of_stream(stream))];
  };
  for (const Frame& frame : log.frames) {
    for (const Sighting& sighting : frame.sightings) ids_of(sighting.stream).insert(sighting.id);
    if (frame.scan) ids_of(frame.scan->stream).insert(frame.scan->labels.begin(), frame.scan->labels.end());
  }
  bool sees_tags = false;
  for (int stream = 0; stream < log.stream_count(); ++stream)
    sees_tags |= log.kind_of_stream(stream) == SightingKind::tag;
  const std::set<int>& points = seen[LandmarkKind::point];
  const std::set<int>& tags = seen[LandmarkKind::tag];
  const bool map_marks_tags = std::ranges::any_of(
      log.landmarks, [](const TrueLandmark& landmark) { return landmark.kind == LandmarkKind::tag; });

  for (TrueLandmark& landmark : log.landmarks) {
    if (landmark.kind == LandmarkKind::wall) continue;
    const bool is_seen_as_tag =
        points.empty() || (tags.contains(landmark.id) && !points.contains(landmark.id));
    const bool is_tag = sees_tags && (map_marks_tags ? landmark.kind == LandmarkKind::tag : is_seen_as_tag);
    landmark.kind = is_tag ? LandmarkKind::tag : LandmarkKind::point;
  }
}

void set_stream_kind(Log& log, int stream, SightingKind kind) {
  if (stream == 0) log.sighting_kind = kind;
  if (!log.streams.empty()) log.streams[stream].kind = kind;
}

}  // namespace slamscope
