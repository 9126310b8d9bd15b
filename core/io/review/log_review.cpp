#include "core/io/review/log_review.h"

#include <algorithm>
#include <set>

#include "core/io/review/log_description.h"
#include "core/io/review/plausibility.h"
#include "core/io/suggestions.h"
#include "core/parameters/text.h"

namespace slamscope {
namespace {

using FrameTest = bool (*)(const Frame&);

/// The first and last time of the frames that pass.
std::optional<std::pair<double, double>> span_of(const Log& log, FrameTest holds) {
  const auto first = std::find_if(log.frames.begin(), log.frames.end(), holds);
  if (first == log.frames.end()) return std::nullopt;
  return std::pair(first->time, std::find_if(log.frames.rbegin(), log.frames.rend(), holds)->time);
}

void review_clocks(Log& log) {
  const auto drive = span_of(log, [](const Frame& frame) { return frame.control.has_value(); });
  if (!drive || drive->first == drive->second) return;
  const FrameTest has_truth = [](const Frame& frame) { return frame.truth.has_value(); };
  const std::pair<const char*, FrameTest> streams[] = {
      {"sightings", [](const Frame& frame) { return frame.scan || !frame.sightings.empty(); }},
      {"GPS fixes", [](const Frame& frame) { return frame.gps.has_value(); }},
      {"true poses", has_truth}};
  for (const auto& [name, holds] : streams) {
    const auto span = span_of(log, holds);
    if (!span || span->first == span->second) continue;
    if (span->first > drive->second || span->second < drive->first) {
      log.notices.push_back(std::string("The times of the ") + name +
                            " do not overlap those of the controls; are they on another clock?");
    } else if (holds == has_truth && span->first - drive->first > (drive->second - drive->first) / 50) {
      log.notices.push_back(
          "The true poses begin " + format_number(span->first - drive->first, 3) +
          " s into the drive, so the start is worked back from there by odometry, and its error counts "
          "against the filter. Give the start if you know it (start.x, start.y, start.theta).");
    }
  }
}

void review_ids(Log& log, int stream) {
  std::size_t with_id = 0;
  std::size_t without = 0;
  for (const Frame& frame : log.frames) {
    for (const Sighting& sighting : frame.sightings) {
      if (sighting.stream == stream) ++(sighting.id >= 0 ? with_id : without);
    }
  }
  if (log.stream(stream).ids_hidden || with_id == 0 || without == 0) return;
  log.notices.push_back(
      about_stream(log, stream,
                   std::to_string(without) + " of " + std::to_string(with_id + without) +
                       " sightings have no id, or a negative one, so matching by id discards them. To use "
                       "them, match by distance (association.method=hungarian)."));
}

void review_map_ids(Log& log) {
  std::set<int> seen;
  for (const Frame& frame : log.frames) {
    for (const Sighting& sighting : frame.sightings) seen.insert(sighting.id);
  }
  std::erase_if(seen, [](int id) { return id < 0; });
  const std::size_t on_the_map = std::ranges::count_if(
      log.landmarks, [&](const TrueLandmark& landmark) { return seen.contains(landmark.id); });
  if (log.landmarks.empty() || 2 * on_the_map >= std::min(seen.size(), log.landmarks.size())) return;
  log.notices.push_back(
      "Only " + std::to_string(on_the_map) + " of the " + std::to_string(seen.size()) +
      " ids that are sighted are on the map. Check that the log and the map use the same ids.");
}

void review_fixes(Log& log) {
  std::optional<Point> first;
  double spread = 0;
  for (const Frame& frame : log.frames) {
    if (!frame.gps) continue;
    if (!first) first = frame.gps;
    spread = std::max(spread, (*frame.gps - *first).norm());
  }
  if (spread == 0 || spread > 0.05 || first->cwiseAbs().maxCoeff() > 180) return;
  const std::vector<Pose> path = dead_reckon(log);
  if (std::any_of(path.begin(), path.end(), [](const Pose& pose) { return pose.head<2>().norm() > 2; })) {
    log.notices.emplace_back(
        "The GPS fixes hardly move while the robot does. If they are longitude and latitude, give the "
        "columns those names.");
  }
}

}  // namespace

void review_readings(Log& log) {
  review_clocks(log);
  for (int stream = 0; stream < log.stream_count(); ++stream) review_ids(log, stream);
  review_map_ids(log);
  review_magnitudes(log);
  review_fixes(log);
}

}  // namespace slamscope
