#pragma once

#include <QWidget>

#include "core/diagnosis/findings.h"

class QLabel;
class QPushButton;
class QVBoxLayout;

namespace slamscope {

class DriveView;
class FindingCard;

/// What a diagnosis found, worst first, as a card each.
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
  /// Null for none. It lives until the next of these signals.
  void finding_chosen(const slamscope::Finding* finding);
  void time_chosen(double time);
  void copy_requested(std::size_t finding);
  void report_requested();
  void applied(const Assignments& fix, const QString& what);

 private:
  void choose(std::size_t index);

  FaultReport report_;
  Parameters diagnosed_;
  std::vector<FindingCard*> cards_;
  QLabel* headline_;
  QLabel* outdated_;
  QPushButton* apply_all_;
  QVBoxLayout* card_column_;
  QLabel* limits_;
  DriveView* drive_;
  QWidget* untested_ = nullptr;
};

}  // namespace slamscope
