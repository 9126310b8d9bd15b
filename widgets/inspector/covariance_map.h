#pragma once

#include <QWidget>
#include <memory>
#include <optional>

#include "core/run/snapshot.h"

namespace slamscope {

/// The covariance or correlation matrix as a heat map. The wheel zooms, a drag pans, a double click shows
/// all. Painting samples the matrix for each pixel, so its cost does not grow with the number of landmarks.
class CovarianceMap : public QWidget {
  Q_OBJECT

 public:
  explicit CovarianceMap(QWidget* parent = nullptr);

  void set_covariance(std::shared_ptr<const CovarianceView> view);
  void set_correlation(bool correlation);
  void set_selected(int landmark);

  /// The states on screen: columns along x, rows along y.
  [[nodiscard]] QRectF visible_states() const;
  [[nodiscard]] QRectF cell_box(int row, int column) const;
  [[nodiscard]] double value(int row, int column) const;

  [[nodiscard]] QSize sizeHint() const override { return {300, 340}; }

 signals:
  void landmark_clicked(int landmark);

 protected:
  bool event(QEvent* event) override;
  void paintEvent(QPaintEvent* event) override;
  void wheelEvent(QWheelEvent* event) override;
  void keyPressEvent(QKeyEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseReleaseEvent(QMouseEvent* event) override;
  void mouseDoubleClickEvent(QMouseEvent* event) override;
  void contextMenuEvent(QContextMenuEvent* event) override;

 private:
  [[nodiscard]] int state_count() const { return static_cast<int>(inverse_sigma_.size()); }
  [[nodiscard]] QRect square() const;
  [[nodiscard]] QRect visible_cells() const;
  [[nodiscard]] std::optional<QPoint> cell_at(const QPointF& position) const;
  [[nodiscard]] float shade(int row, int column) const;
  [[nodiscard]] NamedMatrix visible_block() const;
  void zoom(double factor, const QPointF& anchor);
  void move_to(const QPointF& corner);
  void paint_cells(QPainter& painter) const;
  void paint_numbers(QPainter& painter) const;
  void paint_selection(QPainter& painter) const;
  void paint_labels(QPainter& painter) const;
  void paint_scale(QPainter& painter) const;

  std::shared_ptr<const CovarianceView> view_;
  Eigen::VectorXf inverse_sigma_;  ///< 0 for a state that is known exactly
  float largest_variance_ = 0;
  bool correlation_ = true;
  int selected_ = no_id;
  std::optional<double> span_;  ///< states across the square; empty: all
  QPointF corner_;              ///< the state at its top left
  QPointF pressed_at_;
  QPointF pressed_corner_;
};

}  // namespace slamscope
