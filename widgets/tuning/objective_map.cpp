#include "widgets/tuning/objective_map.h"

#include <QMouseEvent>
#include <QToolTip>
#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "widgets/inspector/panel_parts.h"
#include "widgets/map/map_painter.h"

namespace slamscope {
namespace {

/// From pale yellow at the best cost to dark blue at the worst. The scale is logarithmic, as the walls of the
/// valley rise far more steeply than its floor.
QColor cost_colour(double excess, double worst_excess) {
  if (!std::isfinite(excess)) return theme().border;
  const std::array<QColor, 4> ramp{QColor(252, 238, 150), QColor(88, 190, 130), QColor(40, 115, 150),
                                   QColor(36, 32, 84)};
  constexpr double negligible = 0.1;
  const double place =
      3 * std::log1p(excess / negligible) / std::log1p(std::max(worst_excess / negligible, 1.0));
  const int below = std::min(2, static_cast<int>(place));
  return blend(ramp[below], ramp[below + 1], place - below);
}

QString axis_value(const GridAxis& axis, Eigen::Index index) {
  const double value = axis.values[index];
  return figure_text(parameter(axis.parameter).is_angle() ? degrees(value) : value);
}

/// In cells, and held to the edge.
double place_on_axis(const GridAxis& axis, double value) {
  const auto last = static_cast<double>(axis.values.size() - 1);
  const double low = axis.values.front();
  return std::min(last, last * std::log(std::max(value, low) / low) / std::log(axis.values.back() / low));
}

}  // namespace

ObjectiveMap::ObjectiveMap(QWidget* parent) : QWidget(parent) {
  setAccessibleName("Objective heat map");
  setFocusPolicy(Qt::TabFocus);
  setCursor(Qt::PointingHandCursor);
  setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
}

QSize ObjectiveMap::sizeHint() const { return {280, 15 * fontMetrics().height()}; }

void ObjectiveMap::set_grid(ObjectiveGrid grid) {
  grid_ = std::move(grid);
  focus_ = QPoint(static_cast<int>(grid_.cost.cols() / 2), static_cast<int>(grid_.cost.rows() / 2));
  update();
}

void ObjectiveMap::set_current(double x, double y) {
  current_ = {x, y};
  update();
}

QRectF ObjectiveMap::area() const {
  const int line = fontMetrics().height();
  return QRectF(rect()).adjusted(line + fontMetrics().horizontalAdvance("0.00000") + 2, 2, -line,
                                 -2 * line - 4);
}

QRectF ObjectiveMap::cell_box(double row, double column) const {
  const QRectF box = area();
  const QSizeF size(box.width() / grid_.cost.cols(), box.height() / grid_.cost.rows());
  return {QPointF(box.left() + column * size.width(), box.bottom() - (row + 1) * size.height()), size};
}

std::optional<QPoint> ObjectiveMap::cell_at(const QPointF& position) const {
  for (int row = 0; row < grid_.cost.rows(); ++row) {
    for (int column = 0; column < grid_.cost.cols(); ++column) {
      if (cell_box(row, column).contains(position)) return QPoint(column, row);
    }
  }
  return std::nullopt;
}

void ObjectiveMap::paintEvent(QPaintEvent* /*event*/) {
  if (grid_.cost.size() == 0) return;
  QPainter painter(this);
  Eigen::Index best_row = 0;
  Eigen::Index best_column = 0;
  const double best = grid_.cost.minCoeff(&best_row, &best_column);
  const double worst = grid_.cost.array().isFinite().select(grid_.cost, best).maxCoeff();
  for (int row = 0; row < grid_.cost.rows(); ++row) {
    for (int column = 0; column < grid_.cost.cols(); ++column) {
      painter.fillRect(cell_box(row, column).toAlignedRect(),
                       cost_colour(grid_.cost(row, column) - best, worst - best));
    }
  }
  paint_axes(painter);
  painter.setRenderHint(QPainter::Antialiasing);
  const double radius = 6 * theme().scale;
  if (std::isfinite(best))
    draw_marker(painter, cell_box(best_row, best_column).center(), Marker::star, Qt::black, radius);
  const QPointF now =
      cell_box(place_on_axis(grid_.y, current_.y()), place_on_axis(grid_.x, current_.x())).center();
  painter.setBrush(Qt::NoBrush);
  for (const QPen& pen : {theme().pen(Qt::black, 3.5), theme().pen(Qt::white, 1.8)}) {
    painter.setPen(pen);
    painter.drawEllipse(now, radius + 1, radius + 1);
  }
  if (hasFocus()) painter.drawRect(cell_box(focus_.y(), focus_.x()));
}

void ObjectiveMap::paint_axes(QPainter& painter) const {
  const QRectF box = area();
  const double line = fontMetrics().height();
  painter.save();
  painter.setFont(theme().font(0.9));
  painter.setPen(theme().muted);
  for (int column = 2; column < grid_.cost.cols(); column += 4) {
    const QRectF below(cell_box(0, column).center().x(), box.bottom() + 2, 0, line);
    painter.drawText(below, Qt::AlignCenter | Qt::TextDontClip, axis_value(grid_.x, column));
  }
  for (int row = 2; row < grid_.cost.rows(); row += 4) {
    const QRectF beside(0, cell_box(row, 0).center().y() - line / 2, box.left() - 4, line);
    painter.drawText(beside, Qt::AlignRight | Qt::AlignVCenter, axis_value(grid_.y, row));
  }
  painter.setPen(theme().text);
  painter.drawText(QRectF(box.left(), height() - line, box.width(), line), Qt::AlignCenter, grid_.x_title);
  painter.rotate(-90);
  painter.drawText(QRectF(-box.bottom(), 0, box.height(), line), Qt::AlignCenter, grid_.y_title);
  painter.restore();
}

void ObjectiveMap::choose(const QPoint& cell) {
  focus_ = cell;
  emit chosen(grid_.x.values[cell.x()], grid_.y.values[cell.y()]);
}

void ObjectiveMap::mousePressEvent(QMouseEvent* event) {
  const auto cell = cell_at(event->position());
  if (cell && event->button() == Qt::LeftButton) choose(*cell);
}

void ObjectiveMap::keyPressEvent(QKeyEvent* event) {
  const int key = event->key();
  const QPoint next = focus_ + QPoint((key == Qt::Key_Right) - (key == Qt::Key_Left),
                                      (key == Qt::Key_Up) - (key == Qt::Key_Down));
  if (!QRect(0, 0, grid_.cost.cols(), grid_.cost.rows()).contains(next)) return;
  if (key == Qt::Key_Return || key == Qt::Key_Enter) {
    choose(focus_);
  } else if (next == focus_) {
    QWidget::keyPressEvent(event);
  }
  focus_ = next;
  update();
}

bool ObjectiveMap::event(QEvent* event) {
  if (event->type() != QEvent::ToolTip) return QWidget::event(event);
  const auto* help = static_cast<QHelpEvent*>(event);
  QString tip;
  if (const auto cell = cell_at(help->pos())) {
    const double cost = grid_.cost(cell->y(), cell->x());
    tip = grid_.x_title + " = " + axis_value(grid_.x, cell->x()) + "\n" + grid_.y_title + " = " +
          axis_value(grid_.y, cell->y()) + "\n" +
          (std::isfinite(cost) ? "−log likelihood " + QString::number(cost, 'g', 5) : "the run fails");
  }
  QToolTip::showText(help->globalPos(), tip, this);
  return true;
}

}  // namespace slamscope
