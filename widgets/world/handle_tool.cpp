#include "widgets/world/handle_tool.h"

#include <QKeyEvent>
#include <algorithm>
#include <cmath>

namespace slamscope {

Point rounded_place(const MapPointer& pointer) {
  const double per_metre = std::pow(10.0, std::clamp(std::ceil(std::log10(8 / pointer.reach)), 0.0, 9.0));
  return ((pointer.world * per_metre).array().round() / per_metre + 0.0).matrix();  // + 0 turns −0 into 0
}

std::optional<std::size_t> point_under(const std::vector<Point>& points, const MapPointer& pointer) {
  std::optional<std::size_t> found;
  double nearest = pointer.reach;
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (const double distance = (points[i] - pointer.world).norm(); distance <= nearest) {
      nearest = distance;
      found = i;
    }
  }
  return found;
}

double distance_to_segment(const Point& point, const Point& from, const Point& to) {
  const Point along = to - from;
  const double share =
      along.isZero() ? 0 : std::clamp(along.dot(point - from) / along.squaredNorm(), 0.0, 1.0);
  return (from + share * along - point).norm();
}

bool HandleTool::press(const MapPointer& pointer) {
  pointer_ = pointer;
  if (pointer.button == Qt::RightButton) return remove_hovered();
  if (pointer.button != Qt::LeftButton) return false;
  held_ = point_under(handles(), pointer);
  if (!held_) held_ = add(pointer);
  pressed_at_ = pointer.world;
  dragging_ = false;
  return true;
}

bool HandleTool::move(const MapPointer& pointer) {
  pointer_ = pointer;
  if (!held_ || *held_ >= handles().size()) return false;
  dragging_ = dragging_ || (pointer.world - pressed_at_).norm() > pointer.reach / 3;
  if (dragging_) drag(*held_, pointer);
  return true;
}

bool HandleTool::release(const MapPointer& pointer) {
  if (!held_ || pointer.button != Qt::LeftButton) return false;
  move(pointer);
  focus_lost();
  return true;
}

bool HandleTool::wants_key(int key) const { return key == Qt::Key_Delete || key == Qt::Key_Backspace; }

void HandleTool::key_press(const QKeyEvent& event) {
  if (!event.isAutoRepeat()) remove_hovered();
}

void HandleTool::focus_lost() {
  held_.reset();
  emit gesture_ended();
}

bool HandleTool::remove_hovered() {
  const auto index = pointer_ ? point_under(handles(), *pointer_) : std::nullopt;
  if (!index) return false;
  remove(*index);
  focus_lost();
  return true;
}

void HandleTool::paint(MapPainter& painter) {
  const std::vector<Point> points = handles();
  for (const Point& point : points) painter.marker(point, Marker::ring, theme().accent, 7);
  const auto hovered = held_ || !pointer_ ? held_ : point_under(points, *pointer_);
  if (hovered && *hovered < points.size())
    painter.marker(points[*hovered], Marker::ring, theme().selected, 10);
}

}  // namespace slamscope
