#include <algorithm>
#include <cmath>

#include "core/run/keyframes/match_view.h"
#include "core/run/replay.h"
#include "widgets/map/map_scene.h"

namespace slamscope {
namespace {

void paint_scan_points(MapPainter& painter, const MapScene& scene, const Snapshot& sensed,
                       const Pose& robot) {
  if (!sensed.scan) return;
  const auto& scan = analysed_scan(*scene.run, sensed);
  const Pose sensor = compose(robot, scene.drawing->sensors[scan->stream].mount);
  const auto tracked =
      std::ranges::find_if(sensed.sightings, [](const SightingView& view) { return view.match != nullptr; });
  const QColor colour =
      tracked == sensed.sightings.end() ? theme().muted : theme().of(tracked->decision.outcome);
  for (const ScanSegment& segment : sensed.scan->segments) {
    std::vector<Point> points;
    points.reserve(segment.beams.size());
    for (const int beam : segment.beams) {
      points.push_back(to_world(sensor, scan->ranges[beam] * direction((*scan->angles)[beam])));
    }
    painter.dots(points, colour, segment.kept ? 3 : 2);
  }
}

void paint_gates(MapPainter& painter, const AssociationTable& table) {
  // The painter draws at 3σ, which is χ² = 9.
  for (std::size_t i = 0; i < table.gates.size(); ++i) {
    const Gaussian2& gate = table.gates[i];
    if (!std::isfinite(table.gate_sizes[i])) continue;
    painter.ellipse(gate.mean, gate.covariance * (table.gate_sizes[i] / 9), theme().matched, 1, 0.06);
  }
}

/// Null for what needs no word.
const char* label_of(const SightingView& view) {
  switch (view.decision.reason) {
    case Reason::outlier:
      return "outlier";
    case Reason::ambiguous:
      return "ambiguous";
    case Reason::placed_again:
      return "placed again";
    case Reason::odometry_overruled:
      return "odometry overruled";
    case Reason::little_overlap:
      return "too little overlap";
    case Reason::contradicted:
      return "walls in free space";
    case Reason::unconfirmed:
      return "not confirmed yet";
    case Reason::outside_gate:
      return view.match ? "outside the gate" : nullptr;
    default:
      return nullptr;
  }
}

void paint_sighting(MapPainter& painter, const SightingView& view, bool mark_wrong, bool with_label) {
  const LandmarkKind kind = view.kind;
  const bool downweighted = view.decision.weight < 1;
  const QColor colour = downweighted ? theme().warning : theme().of(view.decision.outcome);
  Point target = view.match && !view.match->submap ? view.origin : view.target.head<2>();
  if (kind == LandmarkKind::wall) {
    const Line line{view.target.x(), view.target.y()};
    target =
        view.extent ? Point((view.extent->from + view.extent->to) / 2) : line.at(line.along(view.origin));
    if (view.extent) painter.line(view.extent->from, view.extent->to, colour, 2.5);
  }
  painter.line(view.origin, target, with_alpha(colour, kind == LandmarkKind::wall ? 0.3 : 0.65));
  if (kind == LandmarkKind::tag) {
    painter.arrow(target, target + direction(view.target.z()) * (16 / painter.viewport().pixels_per_metre),
                  colour, 1);
  }
  painter.marker(target, downweighted ? Marker::ring : marker_of(view.decision.outcome), colour, 3.5);
  if (const char* const label = label_of(view); label != nullptr && with_label)
    painter.label(target, label, colour);
  if (mark_wrong && view.decision.score == Score::wrong) {
    painter.marker(target, Marker::ring, theme().wrong, 8);
    painter.label(target, "wrong match", theme().wrong);
  }
}

/// The same sighting from a robot at `to` instead of `from`.
SightingView seen_from(SightingView view, const Pose& from, const Pose& to) {
  const auto moved = [&](const Point& point) { return to_world(to, to_local(from, point)); };
  const double turn = to.z() - from.z();
  view.origin = moved(view.origin);
  if (view.extent) view.extent = Segment{moved(view.extent->from), moved(view.extent->to)};
  if (view.kind == LandmarkKind::wall) {
    const Point foot = moved(view.target.x() * direction(view.target.y()));
    view.target = {foot.dot(direction(view.target.y() + turn)), view.target.y() + turn, 0};
  } else if (!view.match) {  // a scan match points at its keyframe
    view.target << moved(view.target.head<2>()), view.target.z() + turn;
  }
  return view;
}

void paint_sensed(MapPainter& painter, const MapScene& scene, const Snapshot& sensed, const Pose& robot,
                  const Layers& layers) {
  if (layers[Layer::scan]) paint_scan_points(painter, scene, sensed, robot);
  if (layers[Layer::gates]) paint_gates(painter, sensed.association);
  bool has_labelled_a_match = false;  // a frame's matches lie close together; the inspector lists them all
  for (const SightingView& view : sensed.sightings) {
    const Outcome outcome = view.decision.outcome;
    const Layer layer = view.decision.weight < 1      ? Layer::downweighted
                        : outcome == Outcome::matched ? Layer::matched
                        : outcome == Outcome::fresh   ? Layer::fresh
                                                      : Layer::discarded;
    if (!layers[layer]) continue;
    paint_sighting(painter, seen_from(view, sensed.belief.pose, robot), layers[Layer::wrong],
                   !view.match || !has_labelled_a_match);
    has_labelled_a_match |= view.match && label_of(view) != nullptr;
  }
}

}  // namespace

void paint_sensing(MapPainter& painter, const MapScene& scene, const Layers& layers) {
  if (scene.step == nullptr) {
    for (const auto& earlier : scene.of_other_streams)
      paint_sensed(painter, scene, *earlier, earlier->belief.pose, layers);
    return paint_sensed(painter, scene, *scene.sensed, scene.sensed->belief.pose, layers);
  }
  // A prediction has seen nothing yet, and an update or an augment draws its own sighting; see paint_steps().
  const Phase phase = scene.step->phase;
  if (phase == Phase::associate) {
    paint_sensed(painter, scene, *scene.snapshot, scene.belief().pose, layers);
  } else if (phase != Phase::predict && layers[Layer::scan]) {
    paint_scan_points(painter, scene, *scene.snapshot, scene.belief().pose);
  }
}

}  // namespace slamscope
