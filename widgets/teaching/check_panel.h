#pragma once

#include <QWidget>

class QLabel;
class QPushButton;

namespace slamscope {

class JobBar;
struct CheckResult;

/// "Check my filter": what became of comparing somebody's own estimate with ours.
class CheckPanel : public QWidget {
  Q_OBJECT

 public:
  explicit CheckPanel(QWidget* parent = nullptr);

  void show_result(const QString& file_name, const CheckResult& result);
  void clear();
  [[nodiscard]] JobBar& bar() { return *bar_; }

 signals:
  void jump_requested();
  void reproduce_requested();
  void repeat_requested();
  void clear_requested();

 private:
  QLabel* headline_;
  QLabel* explanation_;
  QWidget* buttons_;
  QPushButton* jump_;
  QPushButton* reproduce_;
  JobBar* bar_;
};

}  // namespace slamscope
