#include "widgets/world/drive_tool.h"

#include <QKeyEvent>

namespace slamscope {

DriveTool::DriveTool(QObject* parent) : WorldTool(parent) {
  timer_.setInterval(50);
  connect(&timer_, &QTimer::timeout, this, [this] { step(true); });
}

QString DriveTool::hint() const {
  const QString turning = robot_ == ControlKind::relative_pose ? tr("← →: turn · A D: sideways")
                          : robot_ == ControlKind::ackermann   ? tr("← →: steer while driving")
                                                               : tr("← →: turn");
  return tr("↑ ↓: drive · %1 · Backspace: start over · Esc: done").arg(turning);
}

bool DriveTool::wants_key(int key) const {
  if (key == Qt::Key_A || key == Qt::Key_D) return robot_ == ControlKind::relative_pose;
  return key == Qt::Key_Up || key == Qt::Key_Down || key == Qt::Key_Left || key == Qt::Key_Right ||
         key == Qt::Key_Backspace;
}

void DriveTool::key_press(const QKeyEvent& event) {
  if (event.isAutoRepeat()) return;
  if (event.key() == Qt::Key_Backspace) {
    focus_lost();
    emit restart_wanted();
    return;
  }
  held_.insert(event.key());
  timer_.start();
  step(false);
}

void DriveTool::key_release(const QKeyEvent& event) {
  if (event.isAutoRepeat()) return;
  held_.erase(event.key());
  if (held_.empty()) focus_lost();
}

void DriveTool::focus_lost() {
  held_.clear();
  timer_.stop();
  emit gesture_ended();
}

void DriveTool::step(bool repeat) {
  const auto axis = [&](Qt::Key plus, Qt::Key minus) {
    return static_cast<int>(held_.contains(plus)) - static_cast<int>(held_.contains(minus));
  };
  const sim::Keys keys{axis(Qt::Key_Up, Qt::Key_Down), axis(Qt::Key_Left, Qt::Key_Right),
                       axis(Qt::Key_A, Qt::Key_D)};
  const bool moves = robot_ == ControlKind::ackermann ? keys.forward != 0 : keys != sim::Keys{};
  if (moves) emit step_wanted(keys, repeat);
}

}  // namespace slamscope
