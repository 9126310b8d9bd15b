#pragma once

#include <QWidget>
#include <vector>

#include "core/run/breakpoints.h"

class QAction;
class QComboBox;
class QDoubleSpinBox;
class QListWidget;

namespace slamscope {

/// Lists the breakpoints, and adds, switches and removes them.
class BreakpointPanel : public QWidget {
  Q_OBJECT

 public:
  /// The two actions become buttons.
  BreakpointPanel(QAction* previous_hit, QAction* next_hit, QWidget* parent = nullptr);

  /// `hits` says how often each one hits, or why it cannot.
  void set_breakpoints(const std::vector<Breakpoint>& breakpoints, const QStringList& hits);
  /// What a new breakpoint on a frame or a landmark starts from.
  void suggest(std::size_t frame, int landmark);

 signals:
  void edited(const std::vector<Breakpoint>& breakpoints);

 private:
  void fit_value_box();
  void add();
  void remove();

  std::vector<Breakpoint> breakpoints_;
  std::size_t frame_ = 0;
  int landmark_ = 0;
  QComboBox* condition_;
  QDoubleSpinBox* value_;
  QListWidget* list_;
  QWidget* buttons_;
};

}  // namespace slamscope
