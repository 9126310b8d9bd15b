#pragma once

#include <QWidget>
#include <optional>

#include "core/tuning/tuning.h"

namespace slamscope {

struct ObjectiveGrid {
  GridAxis x;  ///< both evenly spaced on a log scale
  GridAxis y;
  Eigen::MatrixXd cost;
  QString x_title = {};
  QString y_title = {};
};

/// The tuning objective over two parameters: bright is good. A star marks the best cell and a ring the
/// current values. A click, or Shift with the arrow keys and then Enter, choose a cell.
class ObjectiveMap : public QWidget {
  Q_OBJECT

 public:
  explicit ObjectiveMap(QWidget* parent = nullptr);

  void set_grid(ObjectiveGrid grid);
  [[nodiscard]] const ObjectiveGrid& grid() const { return grid_; }
  void set_current(double x, double y);
  [[nodiscard]] QRectF cell_box(double row, double column) const;

  [[nodiscard]] QSize sizeHint() const override;

 signals:
  void chosen(double x, double y);

 protected:
  bool event(QEvent* event) override;
  void paintEvent(QPaintEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void keyPressEvent(QKeyEvent* event) override;

 private:
  [[nodiscard]] QRectF area() const;
  [[nodiscard]] std::optional<QPoint> cell_at(const QPointF& position) const;
  void choose(const QPoint& cell);
  void paint_axes(QPainter& painter) const;

  ObjectiveGrid grid_;
  Point current_ = Point::Zero();
  QPoint focus_;
};

}  // namespace slamscope
