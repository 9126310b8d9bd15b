#pragma once

#include <QWidget>
#include <vector>

#include "core/metrics/events.h"

class QLabel;
class QListWidget;

namespace slamscope {

/// Where a run went wrong, worst first. A click chooses one, and explains it.
class EventList : public QWidget {
  Q_OBJECT

 public:
  explicit EventList(QWidget* parent = nullptr);

  void show_events(std::vector<RunEvent> events, const Log& log, bool is_computing);

 signals:
  void chosen(const slamscope::RunEvent& event);

 private:
  std::vector<RunEvent> events_;
  QListWidget* list_;
  QLabel* text_;
};

}  // namespace slamscope
