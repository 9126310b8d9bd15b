#pragma once

#include <QTimer>
#include <set>

#include "core/sim/world_edit.h"
#include "widgets/world/world_tool.h"

namespace slamscope {

/// Asks for one step when an arrow key goes down, and for more while any is held.
class DriveTool : public WorldTool {
  Q_OBJECT

 public:
  explicit DriveTool(QObject* parent = nullptr);

  void show(ControlKind robot) { robot_ = robot; }

  [[nodiscard]] bool wants_key(int key) const override;
  void key_press(const QKeyEvent& event) override;
  void key_release(const QKeyEvent& event) override;
  void focus_lost() override;
  [[nodiscard]] QString hint() const override;
  [[nodiscard]] Qt::CursorShape cursor() const override { return Qt::ArrowCursor; }

 signals:
  /// A `repeat` may be left out when the computer cannot keep up.
  void step_wanted(slamscope::sim::Keys keys, bool repeat);
  void restart_wanted();

 private:
  void step(bool repeat);

  ControlKind robot_ = ControlKind::increments;
  std::set<int> held_;
  QTimer timer_;
};

}  // namespace slamscope
