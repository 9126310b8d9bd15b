#include "widgets/world/wall_tool.h"

#include <QKeyEvent>
#include <algorithm>
#include <cmath>

#include "widgets/world/handle_tool.h"

namespace slamscope {

QString WallTool::hint() const {
  return chain_end_ ? tr("Click: next corner · Shift: steps of 45° · Right-click or Enter: end the chain")
                    : tr("Click: start a wall · Drag a corner: move · Right-click: delete · Esc: done");
}

std::optional<Point> WallTool::corner_under(const MapPointer& pointer) const {
  std::vector<Point> corners;
  for (const Segment& wall : walls_) corners.insert(corners.end(), {wall.from, wall.to});
  const auto index = point_under(corners, pointer);
  return index ? std::optional(corners[*index]) : std::nullopt;
}

std::optional<std::size_t> WallTool::wall_under(const MapPointer& pointer) const {
  const auto distance = [&](const Segment& wall) {
    return distance_to_segment(pointer.world, wall.from, wall.to);
  };
  const auto nearest =
      std::min_element(walls_.begin(), walls_.end(),
                       [&](const Segment& a, const Segment& b) { return distance(a) < distance(b); });
  if (nearest == walls_.end() || distance(*nearest) > pointer.reach) return std::nullopt;
  return nearest - walls_.begin();
}

Point WallTool::next_corner(const MapPointer& pointer) const {
  if (const auto corner = corner_under(pointer)) return *corner;
  if (!chain_end_ || !pointer.modifiers.testFlag(Qt::ShiftModifier)) return rounded_place(pointer);
  const Point stroke = pointer.world - *chain_end_;
  const Point axis = direction(std::round(std::atan2(stroke.y(), stroke.x()) / (pi / 4)) * (pi / 4));
  MapPointer offset = pointer;
  offset.world = axis * axis.dot(stroke);
  return *chain_end_ + rounded_place(offset);
}

void WallTool::add_corner(const MapPointer& pointer) {
  const Point corner = next_corner(pointer);
  if ((corner - *chain_end_).norm() <= pointer.reach) return;
  std::vector<Segment> walls = walls_;
  walls.push_back({*chain_end_, corner});
  chain_end_ =
      corner_under(pointer) ? std::nullopt : std::optional(corner);  // meeting a corner ends the chain
  emit edited(walls, tr("Draw wall"));
  emit gesture_ended();
}

void WallTool::move_held_corner(const Point& to) {
  std::vector<Segment> walls = walls_;
  for (Segment& wall : walls) {
    if (wall.from == to || wall.to == to) return;  // passing over another corner must not pick it up
    if (wall.from == *held_corner_) wall.from = to;
    if (wall.to == *held_corner_) wall.to = to;
  }
  held_corner_ = to;
  emit edited(walls, tr("Move corner"));
}

bool WallTool::remove_hovered() {
  const auto index = pointer_ ? wall_under(*pointer_) : std::nullopt;
  if (!index) return false;
  std::vector<Segment> walls = walls_;
  walls.erase(walls.begin() + static_cast<std::ptrdiff_t>(*index));
  emit edited(walls, tr("Delete wall"));
  focus_lost();
  return true;
}

bool WallTool::press(const MapPointer& pointer) {
  pointer_ = pointer;
  if (pointer.button == Qt::RightButton) {
    if (!chain_end_) return remove_hovered();
    focus_lost();
    return true;
  }
  if (pointer.button != Qt::LeftButton) return false;
  if (chain_end_) {
    add_corner(pointer);
    return true;
  }
  pressed_at_ = pointer.world;
  dragging_ = false;
  held_corner_ = corner_under(pointer);
  if (!held_corner_) chain_end_ = rounded_place(pointer);
  return true;
}

bool WallTool::move(const MapPointer& pointer) {
  pointer_ = pointer;
  if (!pressed_at_) return false;
  dragging_ = dragging_ || (pointer.world - *pressed_at_).norm() > pointer.reach;
  if (dragging_ && held_corner_) move_held_corner(rounded_place(pointer));
  return true;
}

bool WallTool::release(const MapPointer& pointer) {
  if (pointer.button != Qt::LeftButton) return false;
  if (!move(pointer)) return true;
  pressed_at_.reset();
  if (dragging_) {
    if (chain_end_) add_corner(pointer);
    focus_lost();
  } else if (held_corner_) {
    chain_end_ = std::exchange(held_corner_, std::nullopt);
  }
  return true;
}

bool WallTool::double_click(const MapPointer& pointer) {
  if (pointer.button != Qt::LeftButton) return press(pointer);
  focus_lost();
  return true;
}

bool WallTool::wants_key(int key) const {
  if (chain_end_) return key == Qt::Key_Return || key == Qt::Key_Enter;
  return key == Qt::Key_Delete || key == Qt::Key_Backspace;
}

void WallTool::key_press(const QKeyEvent& event) {
  if (chain_end_) {
    focus_lost();
  } else if (!event.isAutoRepeat()) {
    remove_hovered();
  }
}

void WallTool::focus_lost() {
  chain_end_.reset();
  pressed_at_.reset();
  held_corner_.reset();
  emit gesture_ended();
}

void WallTool::paint(MapPainter& painter) {
  for (const Segment& wall : walls_) {
    painter.line(wall.from, wall.to, with_alpha(theme().accent, 0.5), 2);
    for (const Point& corner : {wall.from, wall.to})
      painter.marker(corner, Marker::square, theme().accent, 3.5);
  }
  if (!pointer_) return;
  if (const auto corner = corner_under(*pointer_)) {
    painter.marker(*corner, Marker::ring, theme().selected, 10);
  } else if (const auto index = wall_under(*pointer_); index && !chain_end_) {
    painter.line(walls_[*index].from, walls_[*index].to, theme().selected, 3);
  }
  if (!chain_end_) return;
  const Point corner = next_corner(*pointer_);
  painter.marker(*chain_end_, Marker::square, theme().accent);
  painter.line(*chain_end_, corner, theme().accent, 2, Qt::DashLine);
  painter.label(corner, tr("%1 m").arg((corner - *chain_end_).norm(), 0, 'f', 2), theme().text);
}

}  // namespace slamscope
