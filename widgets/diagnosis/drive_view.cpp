#include "widgets/diagnosis/drive_view.h"

#include <QLabel>
#include <QVBoxLayout>

#include <Eigen/Geometry>

#include "widgets/common/qt_text.h"
#include "widgets/inspector/panel_parts.h"
#include "widgets/map/map_painter.h"

namespace slamscope {
namespace {

constexpr int drive_picture_height = 84;

}  // namespace

DriveView::DriveView(QWidget* parent) : QWidget(parent), text_(make_paragraph()) {
  setObjectName("test_drive");
  auto* const column = new QVBoxLayout(this);
  column->setContentsMargins(0, 0, 0, drive_picture_height);
  column->addWidget(make_heading("To test the rest"));
  column->addWidget(text_);
  hide();
}

void DriveView::show_drive(const std::optional<TestDrive>& drive) {
  path_.clear();
  setVisible(drive.has_value());
  if (!drive) return;
  text_->setText(to_qt(drive->text()));
  for (const Pose& pose : drive->path()) path_.emplace_back(pose.head<2>());
  update();
}

void DriveView::paintEvent(QPaintEvent* /*event*/) {
  Eigen::AlignedBox2d box(Point(-0.5, -0.5), Point(0.5, 0.5));
  for (const Point& point : path_) box.extend(point);
  const Point room(width() - 20, drive_picture_height - 14);
  QPainter screen(this);
  screen.setRenderHint(QPainter::Antialiasing);
  screen.translate(0, height() - drive_picture_height);
  MapPainter painter(screen, {box.center(), room.cwiseQuotient(box.sizes()).minCoeff(),
                              QSizeF(width(), drive_picture_height)});
  painter.path(path_, theme().accent, 2);
  painter.robot(Pose::Zero(), theme().estimate);
}

}  // namespace slamscope
