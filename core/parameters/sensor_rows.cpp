#include "core/parameters/table.h"

namespace slamscope::table {
namespace {

std::string why_not_sensor(std::string_view kind, const Parameters& p, const LogTraits& log) {
  if (log.simulated || !log.has_sightings || p.is("filter.task", "odometry")) return {};
  switch (log.sighting_kind) {
    case SightingKind::range_bearing:
      return kind == "tag" || kind == "wall" ? "this log holds sightings of points" : "";
    case SightingKind::bearing:
      return kind == "bearing" ? "" : "this log holds bearings only";
    case SightingKind::range:
      return kind == "range" ? "" : "this log holds ranges only";
    case SightingKind::tag:
      return kind == "tag" ? "" : "this log holds sightings of tags";
    case SightingKind::wall:
      return kind == "wall" ? "" : "this log holds scans of walls";
  }
  return {};
}

bool sensor_noise_from_sliders(const Parameters& p, const LogTraits& log) {
  return uses_sightings(p, log) && !(log.has_sighting_noise && p.flag("sensor.use_log_noise"));
}

bool measures_range(const Parameters& p, const LogTraits& log) {
  return sensor_noise_from_sliders(p, log) && sees_points(p) && !p.is("sensor.kind", "bearing");
}

bool measures_bearing(const Parameters& p, const LogTraits& log) {
  return sensor_noise_from_sliders(p, log) && sees_points(p) && !p.is("sensor.kind", "range");
}

bool measures_tags(const Parameters& p, const LogTraits& log) {
  return uses_sightings(p, log) && p.is("sensor.kind", "tag") &&
         (log.simulated || !p.is("filter.kind", "linear"));
}

bool measures_walls(const Parameters& p, const LogTraits& log) {
  return uses_sightings(p, log) && p.is("sensor.kind", "wall");
}

bool maps_with_half_a_sighting(const Parameters& p, const LogTraits& log) {
  return builds_map(p, log) && (p.is("sensor.kind", "bearing") || p.is("sensor.kind", "range"));
}

bool can_use_gps(const Parameters& p, const LogTraits& log) {
  return log.has_gps && !p.is("filter.task", "odometry") && !p.is("filter.task", "mapping");
}

bool can_use_compass(const Parameters& p, const LogTraits& log) {
  return log.has_compass && !p.is("filter.task", "odometry") && !p.is("filter.task", "mapping");
}

bool uses_gps(const Parameters& p, const LogTraits& log) {
  return can_use_gps(p, log) && p.flag("gps.enabled");
}

}  // namespace

Rows sensor_rows() {
  return {
      choice("sensor.kind", "Sensor", {"range_bearing", "bearing", "range", "tag", "wall"},
             "What the sensor measures. A log of ranges and bearings can be run with either alone.",
             uses_sightings, why_not_sensor),
      flag("sensor.use_log_noise", "Noise from the log", true,
           "Use the covariance that the log gives with each sighting.",
           [](const Parameters& p, const LogTraits& log) {
             return uses_sightings(p, log) && log.has_sighting_noise;
           }),
      sigma("sensor.sigma_range", "σ range", "m", "0.1", {1e-3, 5}, "Noise on each range.", measures_range),
      sigma("sensor.sigma_bearing", "σ bearing", "rad", "1deg", {1e-4, 0.8}, "Noise on each bearing.",
            measures_bearing),
      sigma("sensor.sigma_tag_xy", "σ tag position", "m", "0.05", {1e-3, 1},
            "Noise on a tag's position, on each axis.", measures_tags),
      sigma("sensor.sigma_tag_theta", "σ tag angle", "rad", "3deg", {1e-3, 1},
            "Noise on a tag's orientation.", measures_tags),
      sigma("sensor.sigma_wall_distance", "Extra σ distance", "m", "0", {1e-3, 1},
            "Noise on a wall's distance, beyond the covariance of its fit.", measures_walls),
      sigma("sensor.sigma_wall_angle", "Extra σ angle", "rad", "0", {1e-4, 0.5},
            "Noise on a wall's angle, beyond the covariance of its fit.", measures_walls),
      number("sensor.max_range", "Range", "m", "1000", {1e-3, 1e9}, {0.5, 1000}, Scale::log,
             "How far the sensor sees. On a recorded log, sightings beyond it are ignored.", uses_sightings),
      number("sensor.fov", "Field of view", "rad", "360deg", {1e-3, 6.2832}, {radians(10), 2 * pi},
             Scale::linear, "The whole angle of view. On a recorded log, sightings outside it are ignored.",
             uses_sightings),
      number("sensor.offset", "Offset", "m", "0", {-100, 100}, {-1, 1}, Scale::linear,
             "How far ahead of the pose the sensor sits.", uses_sightings),
      choice(
          "sensor.initialization", "New landmarks", {"delayed", "simple"},
          "A bearing or a range alone does not place a landmark. Delayed keeps hypotheses along the ray or "
          "ring until motion settles them; simple guesses the missing half at once, with a wide sigma.",
          maps_with_half_a_sighting),
      flag("gps.enabled", "Use GPS", true,
           "Update with position fixes. They are drawn and scored either way.", can_use_gps),
      sigma("gps.sigma", "σ fix", "m", "3", {0.01, 50}, "Noise on a fix, on each axis.", uses_gps),
      number("gps.gate", "Gate χ²", "", "13.8", {0, 1e12}, {1, 1000}, Scale::log,
             "A fix with a larger squared Mahalanobis distance is rejected.", uses_gps),
      flag("compass.enabled", "Use compass", true, "Update with compass readings.", can_use_compass),
      sigma("compass.sigma", "σ compass", "rad", "3deg", {1e-3, 1}, "Noise on a compass reading.",
            [](const Parameters& p, const LogTraits& log) {
              return can_use_compass(p, log) && p.flag("compass.enabled");
            }),
  };
}

}  // namespace slamscope::table
