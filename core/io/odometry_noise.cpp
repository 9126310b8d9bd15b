#include "core/io/odometry_noise.h"

#include <algorithm>

#include "core/io/gyro.h"
#include "core/io/open_settings.h"
#include "core/io/suggestions.h"
#include "core/math/angle.h"
#include "core/math/pose.h"
#include "core/math/statistics.h"
#include "core/parameters/keys.h"
#include "core/parameters/table.h"

namespace slamscope {
namespace {

/// Half of the motion comes in readings up to this size. The largest hundredth, gaps and resets, do not
/// count.
double usual_reading(const Log& log, const std::vector<Pose>& path, double (*size_of)(const Vector3&)) {
  constexpr double least = 1e-3;  // [m] or [rad]; a robot that never turns must not get a huge factor
  std::vector<std::pair<double, double>> readings;  // the size of each, and of its part in one frame
  for (std::size_t i = 1; i < path.size(); ++i) {
    const std::optional<Control>& control = log.frames[i].control;
    const double size = size_of(pose_difference(path[i], path[i - 1]));
    if (control && control->share > 0 && size > 0) readings.emplace_back(size / control->share, size);
  }
  std::ranges::sort(readings);
  readings.resize(readings.size() - readings.size() / 100);
  double left = 0;
  for (const auto& reading : readings) left += reading.second / 2;
  for (const auto& [whole, part] : readings) {
    if ((left -= part) <= 0) return std::max(whole, least);
  }
  return least;
}

/// How far the wheels' distance departs from the fixes', over a metre. It compares the chords of stretches so
/// long that the fixes' own noise is a small part.
std::optional<double> wheel_distance_drift(const Log& log) {
  constexpr double stretch_in_sigmas = 25;
  constexpr int fewest_stretches = 4;
  Parameters suggested;
  suggested.apply(log.suggestions);
  const std::vector<Pose> path = dead_reckon(log);
  std::vector<double> drifts;
  std::optional<std::size_t> first;
  for (std::size_t i = 0; i < path.size(); ++i) {
    if (!log.frames[i].gps) continue;
    if (!first) first = i;
    const double chord = (path[i] - path[*first]).head<2>().norm();
    if (!(chord > stretch_in_sigmas * suggested[key::gps::sigma])) continue;
    drifts.push_back(std::abs((*log.frames[i].gps - *log.frames[*first].gps).norm() - chord) /
                     std::sqrt(chord));
    first = i;
  }
  return std::ssize(drifts) < fewest_stretches ? std::nullopt
                                               : std::optional(sigmas_per_median * *median(drifts));
}

}  // namespace

bool suggests_motion_noise(const Log& log) {
  return log.suggestions.contains(key::motion::noise) ||
         std::ranges::any_of(log.suggestions, [](const auto& entry) {
           return parameter(entry.first).role == Role::motion_noise;
         });
}

void suggest_drift(Log& log, const Drift& drift) {
  // A reading of length s adds α·s², so a metre adds α times the usual s.
  const std::vector<Pose> path = dead_reckon(log);
  const Point usual(usual_reading(log, path, [](const Vector3& step) { return step.head<2>().norm(); }),
                    usual_reading(log, path, [](const Vector3& step) { return std::abs(step.z()); }));
  const auto alpha = [](double sigma, double step) { return format_number(sigma * sigma / step, 2); };
  suggest_unless_set(log, {assign(key::motion::noise, MotionNoise::proportional),
                           {key::motion::alpha_distance, alpha(drift.position_by_distance, usual[0])},
                           {key::motion::alpha_distance_by_turn, alpha(drift.position_by_turn, usual[1])},
                           {key::motion::alpha_turn_by_distance, alpha(drift.heading_by_distance, usual[0])},
                           {key::motion::alpha_turn, alpha(drift.heading_by_turn, usual[1])}});
}

void suggest_bag_odometry_noise(Log& log, Ledger& ledger) {
  if (log.control_kind != ControlKind::relative_pose && log.control_kind != ControlKind::increments) return;
  if (log.suggestions.contains(key::motion::noise) || log.suggestions.contains(key::motion::sigma_distance))
    return;
  if (needs_scan_survey(log, 0)) return;
  const auto moves = [](const Frame& frame) { return frame.control && !frame.control->value.isZero(0); };
  if (std::ranges::none_of(log.frames, moves)) return;
  const double slip = traits_of(log).has_gps ? 3 : 1;  // outdoors, on rough ground
  Drift drift{slip * 0.05, slip * 0.02, slip * 0.05, slip * 0.05};
  ledger.assumed(std::string("Odometry is taken to be off by 5 cm and 3° after a metre, and by 2 cm and 3° "
                             "after a turn of one radian") +
                 (slip > 1 ? "; outdoors, as here, by three times that." : "."));
  if (const double measured = wheel_turn_drift(log).value_or(0); measured > drift.heading_by_turn) {
    drift.heading_by_turn = measured;
    ledger.assumed("The wheels' turn differs from the gyro's by " + format_number(degrees(measured), 2) +
                   "° per radian, so that is used as their turn noise instead.");
  }
  // Without a gyro, the wide noise of the heading covers a wrong distance too.
  if (const double measured = log.gyro.empty() ? 0 : wheel_distance_drift(log).value_or(0);
      measured > drift.position_by_distance) {
    drift.position_by_distance = measured;
    ledger.assumed("The wheels' distance differs from the GPS's by " + format_number(measured, 2) +
                   " m per metre, so that is used as their distance noise instead.");
  }
  suggest_drift(log, drift);
}

}  // namespace slamscope
