#pragma once

#include <QWidget>

#include "core/diagnosis/findings.h"

class QPushButton;

namespace slamscope {

/// One finding: its title and Apply, and while it is chosen, its words and its other buttons.
class FindingCard : public QWidget {
  Q_OBJECT

 public:
  explicit FindingCard(const Finding& finding, QWidget* parent = nullptr);

  void set_chosen(bool chosen);
  void set_applied(bool applied);

 signals:
  void chosen();
  void apply_requested();
  void copy_requested();
  void time_chosen(double time);

 protected:
  void paintEvent(QPaintEvent* event) override;
  void keyPressEvent(QKeyEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;

 private:
  bool is_sure_;
  QPushButton* apply_;
  QWidget* body_;
};

}  // namespace slamscope
