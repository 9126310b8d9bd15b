#include "core/io/suggestions.h"

#include <algorithm>
#include <cmath>

#include "core/io/gps_start.h"
#include "core/math/alignment.h"
#include "core/parameters/keys.h"
#include "core/parameters/stream_parameters.h"
#include "core/parameters/text.h"

namespace slamscope {
namespace {

Parameters suggested_parameters(const Log& log) {
  Parameters parameters;
  parameters.apply(log.suggestions);
  return parameters;
}

std::vector<Pose> dead_reckon_until(const Log& log, std::size_t end) {
  const auto model = make_motion_model(log.control_kind, suggested_parameters(log));
  std::vector<Pose> path;
  path.reserve(end);
  Pose pose = Pose::Zero();
  for (std::size_t i = 0; i < end; ++i) {
    if (log.frames[i].control) pose = model->move(pose, *log.frames[i].control).pose;
    path.push_back(pose);
  }
  return path;
}

/// The heading from which odometry best follows the first stretch of the true path.
double start_heading_by_true_positions(const Log& log) {
  constexpr double enough_travel = 1;  // [m]
  constexpr std::size_t enough_points = 10;
  std::vector<Point> truths;
  std::vector<std::size_t> frames;
  for (std::size_t i = 0; i < log.frames.size(); ++i) {
    if (!log.frames[i].truth) continue;
    truths.emplace_back(log.frames[i].truth->head<2>());
    frames.push_back(i);
    if (truths.size() >= enough_points && (truths.back() - truths.front()).norm() > enough_travel) break;
  }
  const std::vector<Pose> path = dead_reckon_until(log, frames.back() + 1);
  std::vector<Point> driven;
  driven.reserve(frames.size());
  for (const std::size_t frame : frames) driven.emplace_back(path[frame].head<2>());
  return align(driven, truths).z();
}

void suggest_view_of_stream(Log& log, int stream) {
  if (log.kind_of_stream(stream) != SightingKind::range_bearing) return;
  double range = 0;
  double bearing = 0;
  for (const Frame& frame : log.frames) {
    if (frame.scan && frame.scan->stream == stream) return;
    for (const Sighting& sighting : frame.sightings) {
      if (sighting.stream != stream) continue;
      range = std::max(range, sighting.value.x());
      bearing = std::max(bearing, std::abs(wrap(sighting.value.y())));
    }
  }
  if (range == 0) return;
  const double tenths = range < 10 ? 10 : 1;
  if (const std::string name = name_in_stream(key::sensor::max_range, log, stream);
      !log.suggestions.contains(name))
    suggest(log, name, std::floor(range * tenths + 1) / tenths);
  const double view = 5 * std::floor(degrees(2 * bearing) / 5 + 1);
  if (view < 360)
    log.suggestions.emplace(name_in_stream(key::sensor::fov, log, stream), format_number(view) + "deg");
}

}  // namespace

void suggest(Log& log, const std::string& name, double value) {
  const Range valid = parameter(name).valid;
  if (value >= valid.low && value <= valid.high) log.suggestions[name] = format_number(value);
}

void suggest_start(Log& log, const Pose& pose) {
  suggest(log, key::start::x, pose.x());
  suggest(log, key::start::y, pose.y());
  suggest(log, key::start::theta, wrap(pose.z()));
}

bool states_start(const Assignments& assignments) {
  return assignments.contains(key::start::x) || assignments.contains(key::start::y) ||
         assignments.contains(key::start::theta);
}

std::vector<Pose> dead_reckon(const Log& log) { return dead_reckon_until(log, log.frames.size()); }

bool suggest_start_from_truth(Log& log) {
  const auto first =
      std::find_if(log.frames.begin(), log.frames.end(), [](const Frame& f) { return f.truth.has_value(); });
  if (first == log.frames.end()) return false;
  const Pose driven = dead_reckon_until(log, first - log.frames.begin() + 1).back();
  Pose truth = *first->truth;
  if (std::isnan(truth.z())) truth.z() = start_heading_by_true_positions(log) + driven.z();
  suggest_start(log, compose(truth, between(driven, Pose::Zero())));
  log.start_from = Log::StartFrom::truth;
  return true;
}

bool suggest_start_from_fixes(Log& log, double heading) {
  constexpr double least_travel = 5;  // for the fixes to say anything of the heading [m]
  constexpr double plain_difference = radians(15);
  const std::optional<GpsStart> fit = start_from_gps(log, suggested_parameters(log));
  if (!fit) return false;
  if (fit->reach > least_travel && std::abs(wrap(fit->pose.z() - heading)) > plain_difference)
    heading = fit->pose.z();
  suggest_start(log, fit->at_first_fix(heading));
  log.start_from = Log::StartFrom::fixes;
  return true;
}

void suggest_view(Log& log) {
  for (int stream = 0; stream < log.stream_count(); ++stream) suggest_view_of_stream(log, stream);
}

}  // namespace slamscope
