#include "widgets/world/waypoint_tool.h"

namespace slamscope {

QString WaypointTool::hint() const {
  return waypoints_.empty() ? tr("Click: start a new route · Esc: done")
                            : tr("Click: add a waypoint · Drag: move · Right-click: delete · Esc: done");
}

std::size_t WaypointTool::add(const MapPointer& pointer) {
  // A click on a leg of the route bends that leg; any other adds to the end.
  std::size_t index = 0;
  while (index < waypoints_.size() &&
         distance_to_segment(pointer.world, before(index), waypoints_[index]) > pointer.reach / 2) {
    ++index;
  }
  std::vector<Point> waypoints = waypoints_;
  waypoints.insert(waypoints.begin() + static_cast<std::ptrdiff_t>(index), rounded_place(pointer));
  emit edited(waypoints, tr("Add waypoint"));
  return index;
}

void WaypointTool::drag(std::size_t index, const MapPointer& pointer) {
  std::vector<Point> waypoints = waypoints_;
  waypoints[index] = rounded_place(pointer);
  emit edited(waypoints, tr("Move waypoint"));
}

void WaypointTool::remove(std::size_t index) {
  std::vector<Point> waypoints = waypoints_;
  waypoints.erase(waypoints.begin() + static_cast<std::ptrdiff_t>(index));
  emit edited(waypoints, tr("Delete waypoint"));
}

void WaypointTool::paint(MapPainter& painter) {
  const Point clear_of_ring = Point(6, 6) * theme().scale / painter.viewport().pixels_per_metre;
  painter.marker(start_, Marker::square, theme().accent);
  for (std::size_t i = 0; i < waypoints_.size(); ++i) {
    painter.line(before(i), waypoints_[i], theme().accent, 1, Qt::DashLine);
    painter.label(waypoints_[i] + clear_of_ring, QString::number(i + 1), theme().accent);
  }
  HandleTool::paint(painter);
}

}  // namespace slamscope
