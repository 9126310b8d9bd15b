#include <algorithm>

#include "core/log/excerpts.h"
#include "widgets/drawing/live_grid.h"
#include "widgets/map/map_scene.h"

namespace slamscope {
namespace {

std::span<const Point> path_until(const std::vector<Point>& path, std::size_t frame) {
  return std::span(path).first(std::min(frame + 1, path.size()));
}

/// Opaque, so that a path that crosses itself does not darken.
QColor faded(const QColor& colour, double strength) { return blend(theme().canvas, colour, strength); }

void paint_paths_ahead(MapPainter& painter, const MapScene& scene, const Layers& layers) {
  const Theme& t = theme();
  const auto rest = [&](const std::vector<Point>& path, std::size_t past, const QColor& colour) {
    painter.path(std::span(path).subspan(std::max<std::size_t>(past, 1) - 1), colour);
  };
  const RunDrawing& drawing = *scene.drawing;
  const std::size_t frame = scene.frame();
  if (layers[Layer::truth])
    rest(drawing.truth.points, drawing.truth.until(frame).size(), faded(t.truth, 0.18));
  if (layers[Layer::pinned] && scene.pinned) {
    const std::vector<Point>& ghost = scene.pinned_drawing->estimate;
    rest(ghost, path_until(ghost, scene.pinned_frame()).size(), faded(t.pinned, 0.45));
  }
  if (layers[Layer::estimate]) rest(drawing.estimate, frame + 1, faded(t.estimate, 0.42));
}

/// On a drive of many laps, only the latest are drawn in full strength, or they would be lost in the tangle.
std::size_t first_recent_frame(const MapScene& scene) {
  const std::vector<double>& travel = scene.drawing->travel;
  const double across = scene.drawing->bounds.size().norm();
  if (travel.back() < 10 * across) return 0;
  const auto end = travel.begin() + static_cast<std::ptrdiff_t>(scene.frame());
  return std::lower_bound(travel.begin(), end, *end - 2 * across) - travel.begin();
}

void paint_past(MapPainter& painter, std::span<const Point> past, std::size_t old, const QColor& colour,
                double width) {
  if (past.empty()) return;
  old = std::min(old, past.size() - 1);
  painter.path(past.first(old + 1), with_alpha(colour, width > 1 ? 0.75 : 0.35));
  painter.path(past.subspan(old), colour, width);
}

void paint_trail(MapPainter& painter, const MapScene& scene, const Layers& layers) {
  for (const std::size_t frame : scene.drawing->trail) {
    if ((frame > scene.frame() && !layers[Layer::ahead]) || (frame == scene.frame() && scene.is_mid_frame()))
      break;
    const FrameRecord& record = scene.run->frames[frame];
    painter.ellipse(record.pose.head<2>(), record.covariance.topLeftCorner<2, 2>(),
                    with_alpha(theme().estimate, frame > scene.frame() ? 0.16 : 0.5));
  }
}

}  // namespace

void paint_paths(MapPainter& painter, const MapScene& scene, const Layers& layers) {
  const Theme& t = theme();
  const RunDrawing& drawing = *scene.drawing;
  const std::size_t frame = scene.frame();
  const std::size_t recent = first_recent_frame(scene);
  // What the filter made of a frame is known only once all its steps are done.
  const std::size_t done = scene.is_mid_frame() && frame > 0 ? frame - 1 : frame;
  if (layers[Layer::waypoints]) {
    for (const Point& waypoint : scene.run->log().waypoints)
      painter.marker(waypoint, Marker::star, t.odometry, 3);
  }
  if (layers[Layer::ahead]) paint_paths_ahead(painter, scene, layers);
  if (layers[Layer::odometry] && scene.has(Layer::odometry)) {
    paint_past(painter, path_until(drawing.odometry, frame), recent, t.odometry, 1);
  }
  if (layers[Layer::gps]) {
    painter.dots(drawing.gps_fixes.until(frame), t.gps);
    for (const Point& fix : drawing.gps_rejected.until(done))
      painter.marker(fix, Marker::cross, t.discarded, 2.5);
  }
  if (layers[Layer::truth]) {
    paint_past(painter, drawing.truth.until(frame),
               std::max<std::size_t>(drawing.truth.until(recent).size(), 1) - 1, t.truth, 1);
  }
  if (layers[Layer::trail] && scene.has(Layer::trail)) paint_trail(painter, scene, layers);
  if (layers[Layer::pinned] && scene.pinned) {
    paint_past(
        painter,
        path_until(scene.pinned_drawing->estimate, same_moment(scene.run->log(), done, scene.pinned->log())),
        same_moment(scene.run->log(), recent, scene.pinned->log()), t.pinned, 2);
  }
  if (layers[Layer::smoothed] && scene.smoothed) {
    std::vector<Point> path;
    path.reserve(frame + 1);
    for (const Pose& pose : std::span(scene.smoothed->path).first(frame + 1))
      path.emplace_back(pose.head<2>());
    paint_past(painter, path, recent, t.smoothed, 2);
  }
  if (layers[Layer::estimate]) {
    const auto past = path_until(scene.keyframe_map ? scene.keyframe_map->path : drawing.estimate, done);
    paint_past(painter, past, recent, t.estimate, 2);
    if (done < frame) painter.line(past.back(), scene.belief().pose.head<2>(), t.estimate, 2);
  }
  if (layers[Layer::wrong]) {
    for (const Point& at : drawing.wrong_matches.until(done))
      painter.marker(at, Marker::triangle, t.wrong, 3.5);
  }
}

}  // namespace slamscope
