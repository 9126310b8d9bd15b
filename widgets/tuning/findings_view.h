#pragma once

#include <QWidget>

#include "core/diagnosis/findings.h"

class QLabel;
class QListWidget;
class QPushButton;

namespace slamscope {

class CurvePlot;
class DriveView;

/// What a diagnosis found, worst first, with the words and the evidence of the chosen finding.
class FindingsView : public QWidget {
  Q_OBJECT

 public:
  explicit FindingsView(QWidget* parent = nullptr);

  void show_report(FaultReport report, const Parameters& diagnosed);
  void clear();
  /// Ticks the findings whose fix is in force, and warns if something else has changed.
  void follow(const Parameters& now);
  [[nodiscard]] DriveView& drive() { return *drive_; }

 signals:
  void copy_requested(std::size_t finding);
  void report_requested();
  void applied(const Assignments& fix, const QString& what);

 private:
  [[nodiscard]] const Finding* chosen() const;
  [[nodiscard]] bool is_in_force(const Assignments& fix) const;
  void show_chosen();

  FaultReport report_;
  Parameters diagnosed_;
  Parameters now_;
  QLabel* headline_;
  QListWidget* list_;
  QLabel* text_;
  CurvePlot* plot_;
  QPushButton* apply_;
  QPushButton* apply_all_;
  QLabel* limits_;
  QPushButton* copy_;
  DriveView* drive_;
};

}  // namespace slamscope
