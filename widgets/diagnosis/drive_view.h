#pragma once

#include <QWidget>
#include <optional>

#include "core/report/test_drive.h"

class QLabel;

namespace slamscope {

/// The drive that would test what a log left untested: a small picture, and how to drive it.
class DriveView : public QWidget {
 public:
  explicit DriveView(QWidget* parent = nullptr);

  /// With none, it hides.
  void show_drive(const std::optional<TestDrive>& drive);

 protected:
  void paintEvent(QPaintEvent* event) override;

 private:
  QLabel* text_;
  std::vector<Point> path_;
};

}  // namespace slamscope
