#include "core/io/suggestions.h"

#include <algorithm>
#include <cmath>

#include "core/math/alignment.h"
#include "core/models/mounting.h"
#include "core/parameters/keys.h"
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

/// The frame of the first fix whose distance from most of the next few is what odometry says, give or take
/// what a receiver may be off. One without a lock starts with nonsense.
std::size_t first_sound_fix(const Log& log) {
  constexpr std::size_t witnesses = 9;
  constexpr double slack = 15;  // [m]
  std::vector<std::size_t> frames;
  for (std::size_t i = 0; i < log.frames.size() && frames.size() < 3 * witnesses; ++i) {
    if (log.frames[i].gps) frames.push_back(i);
  }
  if (frames.empty()) return 0;
  const std::vector<Pose> path = dead_reckon_until(log, frames.back() + 1);
  for (auto fix = frames.begin(); frames.end() - fix > 3; ++fix) {
    const auto last = fix + std::min<std::ptrdiff_t>(witnesses + 1, frames.end() - fix);
    const auto agreeing = std::count_if(fix + 1, last, [&](std::size_t other) {
      const double driven = (path[other] - path[*fix]).head<2>().norm();
      return std::abs((*log.frames[other].gps - *log.frames[*fix].gps).norm() - driven) < slack + driven / 5;
    });
    if (2 * agreeing >= last - fix) return *fix;
  }
  return 0;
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
  constexpr double enough_travel = 20;  // for fixes that are a few metres off to give a heading [m]
  constexpr double least_travel = 5;
  std::vector<Point> fixes;
  std::vector<std::size_t> frames;
  double travel = 0;
  for (std::size_t i = first_sound_fix(log);
       i < log.frames.size() && (travel < enough_travel || fixes.size() < 20); ++i) {
    if (!log.frames[i].gps) continue;
    fixes.push_back(*log.frames[i].gps);
    frames.push_back(i);
    travel = std::max(travel, (fixes.back() - fixes.front()).norm());
  }
  if (fixes.empty()) return false;

  const std::vector<Pose> path = dead_reckon_until(log, frames.back() + 1);
  const Point antenna = antenna_mount(suggested_parameters(log)).head<2>();
  std::vector<Point> driven;
  double driven_travel = 0;
  for (const std::size_t frame : frames) {
    driven.push_back(to_world(path[frame], antenna));
    driven_travel = std::max(driven_travel, (driven.back() - driven.front()).norm());
  }
  const double fitted = align(driven, fixes).z();
  if (driven_travel > least_travel && std::abs(wrap(fitted - heading)) > radians(15)) heading = fitted;
  const Point start = fixes.front() - rotation(heading) * driven.front();
  suggest_start(log, {start.x(), start.y(), heading});
  log.start_from = Log::StartFrom::fixes;
  return true;
}

void suggest_view(Log& log) {
  if (log.sighting_kind != SightingKind::range_bearing) return;
  double range = 0;
  double bearing = 0;
  for (const Frame& frame : log.frames) {
    if (frame.scan) return;
    for (const Sighting& sighting : frame.sightings) {
      range = std::max(range, sighting.value.x());
      bearing = std::max(bearing, std::abs(wrap(sighting.value.y())));
    }
  }
  if (range == 0) return;
  const double tenths = range < 10 ? 10 : 1;
  if (!log.suggestions.contains(key::sensor::max_range))
    suggest(log, key::sensor::max_range, std::floor(range * tenths + 1) / tenths);
  const double view = 5 * std::floor(degrees(2 * bearing) / 5 + 1);
  if (view < 360) log.suggestions.emplace(key::sensor::fov, format_number(view) + "deg");
}

}  // namespace slamscope
