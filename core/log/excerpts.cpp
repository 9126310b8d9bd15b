#include "core/log/excerpts.h"

#include <algorithm>

#include "core/math/statistics.h"

namespace slamscope {

Log first_frames(const Log& log, std::size_t count) {
  // Bound by name, so that a new member of Log cannot be forgotten here.
  const auto& [name, format, control_kind, sighting_kind, time_origin, frames, landmarks, map_shares_frame,
               ids_hidden, simulated, waypoints, suggestions, notices, files, start_from, has_clock, names,
               account, recipe, unused_signals, streams, gyro, fixes_are_geographic, grid, repairs,
               own_estimates, robot_frames] = log;
  const auto end = frames.begin() + static_cast<std::ptrdiff_t>(std::min(count, frames.size()));
  return {name,
          format,
          control_kind,
          sighting_kind,
          time_origin,
          {frames.begin(), end},
          landmarks,
          map_shares_frame,
          ids_hidden,
          simulated,
          waypoints,
          suggestions,
          notices,
          files,
          start_from,
          has_clock,
          names,
          account,
          recipe,
          unused_signals,
          streams,
          gyro,
          fixes_are_geographic,
          grid,
          repairs,
          own_estimates,
          robot_frames};
}

double odometry_period(const Log& log) {
  constexpr std::size_t enough = 1001;
  std::vector<double> durations;
  for (auto frame = log.frames.begin(); frame != log.frames.end() && durations.size() < enough; ++frame) {
    if (frame->control && frame->control->duration > 0) durations.push_back(frame->control->duration);
  }
  return upper_median(std::move(durations)).value_or(0);
}

std::size_t frame_at(const Log& log, double time) {
  const auto after = std::partition_point(log.frames.begin(), log.frames.end(),
                                          [&](const Frame& f) { return f.time <= time; });
  return std::max<std::size_t>(after - log.frames.begin(), 1) - 1;
}

std::size_t same_moment(const Log& from, std::size_t frame, const Log& to) {
  if (frame >= from.frames.size()) return frame;
  const double time = from.frames[frame].time;
  return frame < to.frames.size() && to.frames[frame].time == time ? frame : frame_at(to, time);
}

}  // namespace slamscope
