#include "core/parameters/model_table.h"
#include "core/parameters/rows.h"

namespace slamscope::table {
namespace {

std::string why_not_sensor(std::string_view kind, const Parameters& p, const LogTraits& log) {
  if (log.simulated || !log.has_sightings || p[key::filter::task] == Task::odometry) return {};
  const SightingKind input = find_sensor(kind)->input;
  const bool localizes = p[key::filter::task] == Task::localization;
  if (input == SightingKind::scan) {
    if (!log.has_scans) return "this log holds no scans";
    return localizes && !log.has_grid && !(log.has_map && log.sighting_kind == SightingKind::wall)
               ? "matching scans to a known map needs an occupancy map or walls (import.map)"
               : "";
  }
  if (localizes && log.has_grid && !log.has_map && log.has_only_scans)
    return "only scan matching can localize on an occupancy map; switch to SLAM first (filter.task=slam)";
  const bool reads_half = input == SightingKind::bearing || input == SightingKind::range;
  if (input == log.sighting_kind || (log.has_only_scans && input != SightingKind::tag)) return {};
  switch (log.sighting_kind) {
    case SightingKind::range_bearing:
      return reads_half ? "" : "this log holds sightings of points";
    case SightingKind::bearing:
      return "this log holds bearings only";
    case SightingKind::range:
      return "this log holds ranges only";
    case SightingKind::tag:
      return "this log holds sightings of tags";
    case SightingKind::wall:
    case SightingKind::scan:
      return "this log holds scans of walls";
  }
  return {};
}

bool maps_with_half_a_sighting(const Parameters& p, const LogTraits& log) {
  return builds_map(p, log) && !(sights_range(p) && sights_bearing(p));
}

bool can_use_gps(const Parameters& p, const LogTraits& log) {
  return log.has_gps && p[key::filter::task] != Task::odometry && p[key::filter::task] != Task::mapping;
}

bool can_use_compass(const Parameters& p, const LogTraits& log) {
  return log.has_compass && p[key::filter::task] != Task::odometry && p[key::filter::task] != Task::mapping;
}

bool can_use_gyro(const Parameters& p, const LogTraits& log) {
  return log.has_gyro && p[key::filter::task] != Task::mapping && p[key::filter::kind] != FilterKind::linear;
}

bool uses_gps(const Parameters& p, const LogTraits& log) {
  return can_use_gps(p, log) && p[key::gps::enabled];
}

/// The choice of a sensor, and each built-in one's own rows.
Rows sensor_model_rows() {
  Rows rows = {choice(key::sensor::kind, "Sensor",
                      "What the sensor measures. A log of ranges and bearings can be run with either alone. "
                      "Raw scans can be matched whole (scan), or searched for walls or pillars.",
                      uses_sightings, why_not_sensor),
               flag(key::sensor::use_log_noise, "Noise from the log", true,
                    "Use the covariance that the log gives with each sighting.",
                    [](const Parameters& p, const LogTraits& log) {
                      return uses_sightings(p, log) && log.has_sighting_noise;
                    })};

  for (const SensorRows& sensor : builtin_sensor_rows()) {
    for (const ParameterSpec& spec : sensor.own) rows.push_back(as_sensor_row(spec));
  }
  rows.insert(rows.begin(), flag(key::sensor::enabled, "Use this sensor", true,
                                 "Update with this stream's sightings or scans.", uses_sightings));
  return per_stream(std::move(rows));
}

}  // namespace

Rows sensor_rows() {
  Rows rows = sensor_model_rows();
  rows.insert(
      rows.end(),
      {
          per_stream(
              number(key::sensor::max_range, "Range", "m", "1000", {1e-3, 1e9}, {0.5, 1000}, Scale::log,
                     "How far the sensor sees. On a recorded log, sightings that read further are ignored.",
                     uses_sightings)),
          per_stream(number(key::sensor::fov, "Field of view", "rad", "360deg", {1e-3, 6.2832},
                            {radians(10), 2 * pi}, Scale::linear,
                            "The whole angle of view. On a recorded log, sightings outside it are ignored.",
                            uses_sightings)),
          per_stream(choice(
              key::sensor::initialization, "New landmarks",
              "A bearing or a range alone does not place a landmark. Delayed keeps hypotheses along the ray "
              "or "
              "ring until motion settles them; simple guesses the missing half at once, with a wide sigma.",
              maps_with_half_a_sighting)),
          flag(key::gps::enabled, "Use GPS", true,
               "Update with position fixes. They are drawn and scored either way.", can_use_gps),
          fitted(Role::aid_noise, position_noise,
                 sigma(key::gps::sigma, "σ fix", "m", "3", {0.01, 50},
                       "Noise on a fix, on each axis, where the log gives none with it.", uses_gps)),
          flag(key::gps::use_log_noise, "σ from the log", true, "Use the σ that the log gives with each fix.",
               [](const Parameters& p, const LogTraits& log) {
                 return uses_gps(p, log) && log.has_fix_sigmas;
               }),
          number(key::gps::gate, "Gate χ²", "", "13.8", {0, 1e12}, {1, 1000}, Scale::log,
                 "A fix with a larger squared Mahalanobis distance is rejected.", uses_gps),
          flag(key::compass::enabled, "Use compass", true, "Update with compass readings.", can_use_compass),
          fitted(
              Role::aid_noise, angle_noise,
              sigma(key::compass::sigma, "σ compass", "rad", "3deg", {1e-3, 1}, "Noise on a compass reading.",
                    [](const Parameters& p, const LogTraits& log) {
                      return can_use_compass(p, log) && p[key::compass::enabled];
                    })),
          flag(key::gyro::enabled, "Use gyro", true,
               "Fuse the gyro's turn with the wheels', each by its noise.", can_use_gyro),
          fitted(Role::aid_noise, angle_noise,
                 sigma(key::gyro::sigma, "σ gyro", "rad/s", "0.01", {1e-4, 1}, "Noise on each gyro reading.",
                       [](const Parameters& p, const LogTraits& log) {
                         return can_use_gyro(p, log) && p[key::gyro::enabled];
                       })),
      });
  return rows;
}

}  // namespace slamscope::table
