#include <algorithm>

#include "widgets/common/qt_text.h"
#include "widgets/map/map_scene.h"

namespace slamscope {
namespace {

/// The stretch of a wall to draw: its extent, or else all of it that can be on screen.
Segment drawn_stretch(const MapPainter& painter, const Vector3& wall, const std::optional<Segment>& extent) {
  const Line line{wall.x(), wall.y()};
  if (extent) return {line.at(line.along(extent->from)), line.at(line.along(extent->to))};
  const Viewport& view = painter.viewport();
  const double half = (view.size.width() + view.size.height()) / view.pixels_per_metre;
  return {line.at(line.along(view.centre) - half), line.at(line.along(view.centre) + half)};
}

void paint_bow_tie(MapPainter& painter, const LandmarkEstimate& wall, const QColor& colour) {
  constexpr int pieces = 16;
  const Line line{wall.value.x(), wall.value.y()};
  const double from = line.along(wall.extent->from);
  const double to = line.along(wall.extent->to);
  std::vector<Point> outline;
  for (const int side : {1, -1}) {
    for (int i = 0; i <= pieces; ++i) {
      const double position = from + (to - from) * (side > 0 ? i : pieces - i) / pieces;
      const double sigma = Line::sigma_across(wall.covariance.topLeftCorner<2, 2>(), position);
      outline.emplace_back(line.at(position) + side * 3 * sigma * direction(line.alpha));
    }
  }
  painter.polygon(outline, with_alpha(colour, 0.16));
  outline.push_back(outline.front());
  painter.path(outline, with_alpha(colour, 0.5));
}

/// A plate, with an arrow the way that it faces.
void paint_tag(MapPainter& painter, const Vector3& tag, const QColor& colour, double width) {
  const Point facing = direction(tag.z()) * (theme().scale / painter.viewport().pixels_per_metre);
  const Point at = tag.head<2>();
  painter.line(at - 8 * perpendicular(facing), at + 8 * perpendicular(facing), colour, 2 * width);
  painter.arrow(at, at + 20 * facing, colour, width);
}

void paint_other_map(MapPainter& painter, const std::vector<LandmarkEstimate>& landmarks,
                     const QColor& colour) {
  for (const LandmarkEstimate& landmark : landmarks) {
    if (landmark.known || !landmark.confirmed) continue;
    if (landmark.kind != LandmarkKind::wall) {
      painter.marker(landmark.value.head<2>(), Marker::dot, colour, 2.5);
    } else if (landmark.extent) {
      const Segment stretch = drawn_stretch(painter, landmark.value, landmark.extent);
      painter.line(stretch.from, stretch.to, colour, 1.5);
    }
  }
}

void paint_reference_maps(MapPainter& painter, const MapScene& scene, const Layers& layers) {
  const Theme& t = theme();

  if (layers[Layer::prior]) {
    for (const LandmarkEstimate& landmark : scene.drawing->prior) {
      if (landmark.kind == LandmarkKind::wall) {
        const Segment stretch = drawn_stretch(painter, landmark.value, landmark.extent);
        painter.line(stretch.from, stretch.to, with_alpha(t.odometry, 0.5), landmark.extent ? 5 : 1);
      } else {
        painter.marker(landmark.value.head<2>(), Marker::ring, t.odometry, 6);
      }
    }
  }
  if (layers[Layer::pinned] && scene.pinned_snapshot && !scene.is_mid_frame())
    paint_other_map(painter, scene.pinned_snapshot->belief.landmarks, with_alpha(t.pinned, 0.8));
  if (layers[Layer::smoothed] && scene.smoothed)
    paint_other_map(painter, scene.smoothed->landmarks, t.smoothed);
  if (!layers[Layer::true_landmarks]) return;
  for (const TrueLandmark& truth : scene.drawing->true_landmarks) {
    const LandmarkKind kind = scene.run->kind_of(truth);
    if (truth.extent) {
      painter.line(truth.extent->from, truth.extent->to, t.truth);
    } else if (kind == LandmarkKind::tag) {
      paint_tag(painter, truth.value, with_alpha(t.truth, 0.6), 1);
    } else if (kind == LandmarkKind::point) {
      const bool many = scene.drawing->true_landmarks.size() > 100;
      painter.marker(truth.value.head<2>(), Marker::plus, with_alpha(t.truth, 0.8), many ? 3.5 : 5.5);
      if (truth.diameter > 0) painter.circle(truth.value.head<2>(), truth.diameter / 2, t.odometry);
    }
  }
}

void paint_pending(MapPainter& painter, const MapScene& scene, const Layers& layers) {
  const QColor colour = with_alpha(theme().fresh, 0.5);

  for (const PendingEstimate& pending : scene.belief().pending) {
    if (pending.is_ray) {
      const double range = std::min(scene.drawing->sensors[pending.stream].range, 1e4);
      painter.line(pending.sensor.head<2>(), to_world(pending.sensor, range * direction(pending.reading)),
                   colour, 1, Qt::DashLine);
    } else {
      painter.circle(pending.sensor.head<2>(), pending.reading, colour, 1, Qt::DashLine);
    }
    if (!layers[Layer::ellipses]) continue;
    for (const Gaussian2& guess : pending.hypotheses) {
      painter.ellipse(guess.mean, guess.covariance,
                      with_alpha(theme().fresh, std::clamp(0.08 + guess.weight, 0.08, 0.6)));
    }
  }
}

/// To the filter, a map that scans are matched to is one keyframe at the origin.
bool is_given_map(const LandmarkEstimate& landmark) {
  return landmark.known && landmark.kind == LandmarkKind::keyframe;
}

/// From 0 to 1 while a landmark is selected.
std::optional<double> correlation_shade(const MapScene& scene, int id) {
  const auto found = scene.snapshot->correlation.find(id);
  if (scene.selected == no_id || scene.is_mid_frame() || found == scene.snapshot->correlation.end())
    return std::nullopt;
  return std::clamp(found->second, 0.0, 1.0);
}

void paint_estimate(MapPainter& painter, const MapScene& scene, const Layers& layers,
                    const LandmarkEstimate& landmark, bool crowded) {
  if (is_given_map(landmark)) return;
  const Theme& t = theme();
  const bool selected = landmark.id == scene.selected;

  const auto shade = selected ? 1.0 : correlation_shade(scene, landmark.id);
  const QColor colour = shade ? blend(t.odometry, t.selected, *shade) : t.landmark;
  Point at = landmark.value.head<2>();

  if (landmark.kind == LandmarkKind::wall) {
    if (!landmark.extent) return;
    const Segment stretch = drawn_stretch(painter, landmark.value, landmark.extent);
    at = (stretch.from + stretch.to) / 2;
    if (layers[Layer::ellipses]) paint_bow_tie(painter, landmark, colour);
    if (!layers[Layer::landmarks]) return;
    painter.line(stretch.from, stretch.to, colour, selected ? 4 : 2.2,
                 landmark.confirmed ? Qt::SolidLine : Qt::DotLine);
  } else {
    if (layers[Layer::ellipses]) {
      painter.ellipse(at, landmark.covariance.topLeftCorner<2, 2>(),
                      with_alpha(colour, landmark.kind == LandmarkKind::keyframe && !selected ? 0.3
                                         : crowded                                            ? 0.55
                                                                                              : 0.8),
                      selected ? 2 : 1, crowded && !selected ? 0 : 0.08 + 0.25 * shade.value_or(0));
    }
    if (!layers[Layer::landmarks]) return;
    if (landmark.kind == LandmarkKind::tag) {
      paint_tag(painter, landmark.value, colour, 1.6);
    } else {
      painter.marker(at, landmark.confirmed ? Marker::dot : Marker::ring, colour, crowded ? 2 : 3.2);
    }
  }
  if (selected) painter.marker(at, Marker::ring, t.selected, 9);
}

/// The selected landmark's first; one that would overlap another is left out.
void paint_ids(MapPainter& painter, const MapScene& scene, bool all) {
  const Point room = Point(20, 11) * theme().scale / painter.viewport().pixels_per_metre;
  std::vector<Point> taken;
  const auto put = [&](const LandmarkEstimate& landmark, const QColor& colour) {
    if (landmark.kind == LandmarkKind::wall && !landmark.extent) return;
    const Point at = landmark.extent ? Point((landmark.extent->from + landmark.extent->to) / 2)
                                     : Point(landmark.value.head<2>());
    const auto collides = [&](const Point& other) { return ((other - at).cwiseAbs() - room).maxCoeff() < 0; };
    if (!painter.shows(at) || std::any_of(taken.begin(), taken.end(), collides)) return;
    taken.push_back(at);
    const QString name = to_qt(scene.belief().name_of(landmark.id));
    // A long name needs more room than a number.
    for (qsizetype i = 1; i < name.size() / 3; ++i)
      taken.emplace_back(at.x() + static_cast<double>(i) * room.x(), at.y());
    painter.label(at, name, colour);
  };
  if (const LandmarkEstimate* selected = scene.belief().find(scene.selected))
    put(*selected, theme().selected);
  if (!all) return;
  for (const LandmarkEstimate& landmark : scene.belief().landmarks) {
    if (landmark.kind != LandmarkKind::keyframe) put(landmark, theme().muted);
  }
}

}  // namespace

void paint_landmarks(MapPainter& painter, const MapScene& scene, const Layers& layers) {
  paint_reference_maps(painter, scene, layers);
  if (layers[Layer::landmarks]) paint_pending(painter, scene, layers);
  const std::vector<LandmarkEstimate>& landmarks = scene.belief().landmarks;
  const auto on_screen = std::count_if(
      landmarks.begin(), landmarks.end(),
      [&](const LandmarkEstimate& landmark) { return painter.shows(landmark.value.head<2>()); });
  // Keyframes that would touch each other would hide the path and the grid, so only some are drawn.
  const double least_gap = 10 * theme().scale / painter.viewport().pixels_per_metre;
  std::optional<Point> last_keyframe;
  for (const LandmarkEstimate& landmark : landmarks) {
    const bool is_keyframe = landmark.kind == LandmarkKind::keyframe;
    if (is_keyframe && landmark.id != scene.selected) {
      if (last_keyframe && (landmark.value.head<2>() - *last_keyframe).norm() < least_gap) continue;
      last_keyframe = landmark.value.head<2>();
    }
    paint_estimate(painter, scene, layers, landmark, on_screen > 100 || is_keyframe);
  }
  if (layers[Layer::landmarks]) paint_ids(painter, scene, layers[Layer::labels] && on_screen <= 50);
}

}  // namespace slamscope
