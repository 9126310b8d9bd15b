#include "widgets/world/start_tool.h"

#include "widgets/theme/theme.h"

namespace slamscope {

QString StartTool::hint() const {
  return tr("Press where the robot starts, and drag the way that it faces · Esc: cancel");
}

Pose StartTool::dragged_pose() const {
  return {from_->x(), from_->y(), std::atan2(to_.y() - from_->y(), to_.x() - from_->x())};
}

bool StartTool::press(const MapPointer& pointer) {
  if (pointer.button != Qt::LeftButton) return false;
  from_ = to_ = pointer.world;
  return true;
}

bool StartTool::move(const MapPointer& pointer) {
  to_ = pointer.world;
  return from_.has_value();
}

bool StartTool::release(const MapPointer& pointer) {
  if (pointer.button != Qt::LeftButton || !move(pointer)) return false;
  const Pose start = dragged_pose();
  const bool gives_a_heading = (to_ - *from_).norm() > pointer.reach;
  from_.reset();
  if (gives_a_heading) emit placed(start);
  return true;
}

void StartTool::paint(MapPainter& painter) {
  if (!from_) return;
  painter.arrow(*from_, to_, theme().accent, 2);
  painter.robot(dragged_pose(), theme().accent);
}

}  // namespace slamscope
