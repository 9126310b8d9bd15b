#include "widgets/map/map_scene.h"

#include <algorithm>

#include "widgets/map/map_furniture.h"

namespace slamscope {
namespace {

void paint_field_of_view(MapPainter& painter, const MapScene& scene) {
  const double range = scene.run->parameters().number("sensor.max_range");
  const double fov = std::min(scene.run->parameters().number("sensor.fov"), 2 * pi);
  const bool all_round = fov > 2 * pi - 1e-3;
  if (all_round && range > scene.drawing->bounds.size().norm()) return;  // it would only tint the whole map

  constexpr int arcs = 72;
  const Pose sensor = sensor_pose(*scene.run, scene.belief().pose);
  std::vector<Point> outline;
  if (!all_round) outline.emplace_back(sensor.head<2>());
  for (int i = 0; i <= arcs; ++i)
    outline.push_back(to_world(sensor, range * direction(fov * i / arcs - fov / 2)));
  if (!all_round) outline.emplace_back(sensor.head<2>());
  painter.screen().setRenderHint(QPainter::Antialiasing, false);
  painter.polygon(outline, blend(theme().canvas, theme().accent, 0.05));  // opaque fills are far quicker
  painter.screen().setRenderHint(QPainter::Antialiasing);
  painter.path(outline, with_alpha(theme().accent, 0.25));
}

void paint_robots(MapPainter& painter, const MapScene& scene, const Layers& layers) {
  const Theme& t = theme();
  const std::size_t frame = scene.frame();
  if (layers[Layer::odometry] && scene.has(Layer::odometry)) {
    painter.robot(scene.run->frames[frame].odometry, t.odometry, false);
  }
  if (layers[Layer::pinned] && scene.pinned && frame < scene.pinned->frames.size()) {
    const FrameRecord& ghost = scene.pinned->frames[frame];
    painter.ellipse(ghost.pose.head<2>(), ghost.covariance.topLeftCorner<2, 2>(), t.pinned, 1.5);
    painter.robot(ghost.pose, t.pinned, false);
  }
  if (const auto& truth = scene.run->log().frames[frame].truth; truth && layers[Layer::truth]) {
    painter.robot(*truth, t.truth, false);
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

bool MapScene::has(Layer layer) const {
  if (empty()) return false;
  const Parameters& parameters = run->parameters();
  const bool senses = run->experiment.traits.has_sightings && !parameters.is("filter.task", "odometry");
  const bool maps = senses && !parameters.is("filter.task", "localization");
  const bool guesses = senses && !parameters.is("association.method", "known");
  switch (layer) {
    case Layer::truth:
      return !drawing->truth.points.empty();
    case Layer::odometry:
      return !parameters.is("filter.task", "odometry") && !parameters.is("filter.task", "mapping");
    case Layer::pinned:
      return pinned != nullptr;
    case Layer::gps:
      return run->experiment.traits.has_gps;
    case Layer::true_landmarks:
      return !drawing->true_landmarks.empty();
    case Layer::prior:
      return !drawing->prior.empty();
    case Layer::landmarks:
    case Layer::matched:
    case Layer::view:
      return senses;
    case Layer::ellipses:
    case Layer::fresh:
      return maps;
    case Layer::discarded:
      return guesses || !drawing->discards.empty();
    case Layer::wrong:
      return !drawing->wrong_matches.points.empty();
    case Layer::gates:
      return run->landmark_kind == LandmarkKind::point &&
             (guesses || (senses && parameters.flag("association.gate_known")));
    case Layer::scan:
      return senses && run->experiment.traits.has_scans;
    case Layer::waypoints:
      return !run->log().waypoints.empty();
    default:
      return true;
  }
}

Pose sensor_pose(const Run& run, const Pose& robot) {
  return compose(robot, {run.parameters().number("sensor.offset"), 0, 0});
}

void paint_scene(MapPainter& painter, const MapScene& scene, const Layers& layers) {
  painter.screen().fillRect(painter.viewport().rect(), theme().canvas);
  if (scene.empty()) return;
  if (layers[Layer::view] && scene.has(Layer::view)) paint_field_of_view(painter, scene);
  painter.screen().setRenderHint(QPainter::Antialiasing, false);
  if (layers[Layer::grid]) paint_grid(painter);
  painter.screen().setRenderHint(QPainter::Antialiasing);
  paint_paths(painter, scene, layers);
  paint_landmarks(painter, scene, layers);
  if (scene.sensed) paint_sensing(painter, scene, layers);
  paint_robots(painter, scene, layers);
  if (scene.incoming) paint_incoming(painter, *scene.incoming);
}

}  // namespace slamscope
