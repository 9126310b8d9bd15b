#pragma once

#include <QWidget>

class QLabel;
class QPushButton;
class QTableWidget;

namespace slamscope {

class CurvePlot;
class JobBar;
namespace checking {
struct CheckReport;
}

/// "Check my filter": what became of comparing somebody's own estimate with ours.
class CheckPanel : public QWidget {
  Q_OBJECT

 public:
  explicit CheckPanel(QWidget* parent = nullptr);

  void show_result(const QString& file_name, const checking::CheckReport& report);
  /// Moves the plot's cursor [s].
  void show_time(double time);
  void clear();
  [[nodiscard]] JobBar& bar() { return *bar_; }

 signals:
  void log_requested();
  void recorders_requested();
  void jump_requested();
  void time_chosen(double time);
  void reproduce_requested();
  void repeat_requested();
  void clear_requested();

 private:
  void show_numbers(const checking::CheckReport& report);

  QLabel* headline_;
  QLabel* explanation_;
  QWidget* buttons_;
  QTableWidget* difference_;
  CurvePlot* gaps_;
  QLabel* notes_;
  QWidget* details_;
  QPushButton* jump_;
  QPushButton* reproduce_;
  JobBar* bar_;
  QWidget* first_steps_;
};

}  // namespace slamscope
