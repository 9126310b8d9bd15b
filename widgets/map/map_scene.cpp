#include "widgets/map/map_scene.h"

#include <algorithm>
#include <functional>

#include "core/log/excerpts.h"
#include "core/parameters/keys.h"
#include "widgets/drawing/live_grid.h"
#include "widgets/map/map_furniture.h"

namespace slamscope {
namespace {

/// Empty where it would only tint the whole map.
std::vector<Point> view_outline(const MapScene& scene, const SensorDrawing& of, const Pose& sensor) {
  const double range = of.range;
  const double fov = of.fov;
  const bool all_round = fov > 2 * pi - 1e-3;
  if (all_round && range > scene.drawing->bounds.size().norm()) return {};

  constexpr int arcs = 72;
  std::vector<Point> outline;
  if (!all_round) outline.emplace_back(sensor.head<2>());
  for (int i = 0; i <= arcs; ++i)
    outline.push_back(to_world(sensor, range * direction(fov * i / arcs - fov / 2)));
  if (!all_round) outline.emplace_back(sensor.head<2>());
  return outline;
}

void paint_field_of_view(MapPainter& painter, const MapScene& scene, const SensorDrawing& sensor) {
  const std::vector<Point> outline = view_outline(scene, sensor, compose(scene.belief().pose, sensor.mount));
  if (outline.empty()) return;
  painter.screen().setRenderHint(QPainter::Antialiasing, false);
  painter.polygon(outline, blend(theme().canvas, theme().accent, 0.05));  // opaque fills are far quicker
  painter.screen().setRenderHint(QPainter::Antialiasing);
  painter.path(outline, with_alpha(theme().accent, 0.25));
}

/// A box on an arm from the robot, with a stroke the way that it faces.
void paint_sensor(MapPainter& painter, const Pose& robot, const Pose& mount, const QColor& colour) {
  const Pose sensor = compose(robot, mount);
  const Point at = sensor.head<2>();
  painter.line(robot.head<2>(), at, colour);
  painter.arrow(at, at + direction(sensor.z()) * (22 * theme().scale / painter.viewport().pixels_per_metre),
                colour);
  painter.marker(at, Marker::square, colour, 3);
}

void paint_sensors(MapPainter& painter, const MapScene& scene, const Layers& layers) {
  const std::optional<Pose>& truth = scene.run->log().frames[scene.frame()].truth;
  for (const SensorDrawing& sensor : scene.drawing->sensors) {
    if (!sensor.is_used) continue;
    if (layers[Layer::true_sensor] && sensor.true_mount && truth) {
      painter.path(view_outline(scene, sensor, compose(*truth, *sensor.true_mount)),
                   with_alpha(theme().truth, 0.45));
      paint_sensor(painter, *truth, *sensor.true_mount, theme().truth);
    }
    if (layers[Layer::sensor] && !sensor.mount.isZero(0))
      paint_sensor(painter, scene.belief().pose, sensor.mount, theme().accent);
  }
}

void paint_robots(MapPainter& painter, const MapScene& scene, const Layers& layers) {
  const Theme& t = theme();
  const std::size_t frame = scene.frame();
  if (layers[Layer::odometry] && scene.has(Layer::odometry)) {
    painter.robot(scene.run->frames[frame].odometry, t.odometry, false);
  }
  if (layers[Layer::pinned] && scene.pinned && scene.pinned_frame() < scene.pinned->frames.size() &&
      !scene.is_mid_frame()) {
    const FrameRecord& ghost = scene.pinned->frames[scene.pinned_frame()];
    painter.ellipse(ghost.pose.head<2>(), ghost.covariance.topLeftCorner<2, 2>(), t.pinned, 1.5);
    painter.robot(ghost.pose, t.pinned, false);
  }
  if (const auto& truth = scene.run->log().frames[frame].truth; truth && layers[Layer::truth]) {
    if (std::isnan(truth->z())) {
      painter.marker(truth->head<2>(), Marker::ring, t.truth, 5);
    } else {
      painter.robot(*truth, t.truth, false);
    }
  }
  if (!layers[Layer::estimate]) return;
  const Belief& belief = scene.belief();
  painter.ellipse(belief.pose.head<2>(), belief.covariance.topLeftCorner<2, 2>(), t.estimate, 1.8, 0.18);
  painter.robot(belief.pose, t.estimate);
}

void paint_incoming(MapPainter& painter, const RunDrawing& incoming) {
  painter.screen().fillRect(painter.viewport().rect(), with_alpha(theme().canvas, 0.65));
  painter.path(incoming.estimate, theme().estimate, 2);
  if (!incoming.estimate.empty()) painter.marker(incoming.estimate.back(), Marker::dot, theme().estimate);
}

}  // namespace

std::size_t MapScene::pinned_frame() const { return same_moment(run->log(), frame(), pinned->log()); }

bool MapScene::has(Layer layer) const {
  if (empty()) return false;
  const Parameters& parameters = run->parameters();
  const auto any_sensor = [&](const auto& holds) {
    return std::ranges::any_of(drawing->sensors, [&](const SensorDrawing& sensor) {
      return sensor.is_used && std::invoke(holds, sensor);
    });
  };
  const bool senses = any_sensor(&SensorDrawing::is_used);
  const bool maps = senses && parameters[key::filter::task] != Task::localization;

  switch (layer) {
    case Layer::truth:
      return !drawing->truth.points.empty();
    case Layer::odometry:
      return parameters[key::filter::task] != Task::odometry &&
             parameters[key::filter::task] != Task::mapping;
    case Layer::pinned:
      return pinned != nullptr;
    case Layer::smoothed:
      return (senses || !run->aids.empty()) && !run->partial;
    case Layer::gps:
      return run->experiment.traits.has_gps;
    case Layer::true_landmarks:
      return !drawing->true_landmarks.empty();
    case Layer::prior:
      return !drawing->prior.empty();
    case Layer::landmarks:
      return maps ||
             any_sensor([](const SensorDrawing& sensor) { return sensor.kind != LandmarkKind::keyframe; });
    case Layer::matched:
    case Layer::view:
      return senses;
    case Layer::sensor:
      return any_sensor([](const SensorDrawing& sensor) { return !sensor.mount.isZero(0); });
    case Layer::true_sensor:
      return any_sensor(&SensorDrawing::true_mount);
    case Layer::downweighted:
      return any_sensor(&SensorDrawing::downweights);
    case Layer::ellipses:
    case Layer::fresh:
      return maps;
    case Layer::discarded:
      return any_sensor(&SensorDrawing::guesses_ids) || !drawing->discards.empty();
    case Layer::wrong:
      return !drawing->wrong_matches.points.empty();
    case Layer::gates:
      return any_sensor(&SensorDrawing::has_gates);
    case Layer::scan:
      return any_sensor(&SensorDrawing::has_scans);
    case Layer::occupancy:
      return drawing->maps_keyframes || drawing->given_grid;
    case Layer::trail:  // the keyframes have the ellipses, and they move with the map
      return !drawing->maps_keyframes;
    case Layer::all_scans:
      return !drawing->scans.frames.empty() && !drawing->maps_keyframes;
    case Layer::odometry_scans:
      return !drawing->scans.frames.empty() && has(Layer::odometry);
    case Layer::waypoints:
      return !run->log().waypoints.empty();
    default:
      return true;
  }
}

void paint_scene(MapPainter& painter, const MapScene& scene, Layers layers) {
  if (scene.step != nullptr) layers.set(Layer::ahead, false);
  painter.screen().fillRect(painter.viewport().rect(), theme().canvas);
  if (scene.empty()) return;
  for (const SensorDrawing& sensor : scene.drawing->sensors) {
    if (layers[Layer::view] && sensor.is_used) paint_field_of_view(painter, scene, sensor);
  }
  painter.screen().setRenderHint(QPainter::Antialiasing, false);
  if (layers[Layer::grid]) paint_grid(painter);
  if (const auto& grid = scene.keyframe_map ? scene.keyframe_map->grid : scene.drawing->given_grid;
      grid && layers[Layer::occupancy])
    paint_occupancy(painter, *grid);
  paint_scan_clouds(painter, scene, layers);
  painter.screen().setRenderHint(QPainter::Antialiasing);
  paint_paths(painter, scene, layers);
  paint_landmarks(painter, scene, layers);
  if (scene.sensed) paint_sensing(painter, scene, layers);
  paint_robots(painter, scene, layers);
  paint_sensors(painter, scene, layers);
  if (scene.incoming) paint_incoming(painter, *scene.incoming);
}

}  // namespace slamscope
