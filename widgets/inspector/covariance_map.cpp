#include "widgets/inspector/covariance_map.h"

#include <QApplication>
#include <QMenu>
#include <QPainter>
#include <QToolTip>
#include <QWheelEvent>
#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "widgets/common/qt_text.h"
#include "widgets/inspector/matrix_text.h"

namespace slamscope {
namespace {

constexpr int most_copied_states = 500;

/// Blue through the background to orange-red, for −1 to 1.
QColor diverging_colour(double shade, const QColor& zero) {
  const QColor end = shade < 0 ? QColor(44, 123, 214) : QColor(228, 84, 38);
  const auto mix = [&](int from, int to) { return static_cast<int>(from + (to - from) * std::abs(shade)); };
  return {mix(zero.red(), end.red()), mix(zero.green(), end.green()), mix(zero.blue(), end.blue())};
}

}  // namespace

CovarianceMap::CovarianceMap(QWidget* parent) : QWidget(parent) {
  setFocusPolicy(Qt::StrongFocus);
  setMinimumSize(160, 180);
  setAccessibleName("Covariance heat map");
}

void CovarianceMap::set_covariance(std::shared_ptr<const CovarianceView> view) {
  view_ = std::move(view);
  const Eigen::VectorXf variances = view_ ? Eigen::VectorXf(view_->matrix.diagonal()) : Eigen::VectorXf();
  largest_variance_ = variances.size() > 0 ? variances.maxCoeff() : 0;
  inverse_sigma_ =
      variances.unaryExpr([](float variance) { return variance > 0 ? 1 / std::sqrt(variance) : 0; });
  update();
}

void CovarianceMap::set_correlation(bool correlation) {
  correlation_ = correlation;
  update();
}

void CovarianceMap::set_selected(int landmark) {
  selected_ = landmark;
  update();
}

double CovarianceMap::value(int row, int column) const {
  const float entry = view_->matrix(row, column);
  return correlation_ ? entry * inverse_sigma_[row] * inverse_sigma_[column] : entry;
}

float CovarianceMap::shade(int row, int column) const {
  auto entry = static_cast<float>(value(row, column));
  // The square root keeps small covariances visible beside the largest.
  if (!correlation_) entry = std::copysign(std::sqrt(std::abs(entry) / largest_variance_), entry);
  return std::isnan(entry) ? 0 : std::clamp(entry, -1.0F, 1.0F);
}

QRect CovarianceMap::square() const {
  const int line = fontMetrics().height();
  const int margin = fontMetrics().horizontalAdvance("x 000") + 4;
  const int side = std::max(1, std::min(width() - margin - 2, height() - margin - 2 * line - 8));
  return {margin, margin, side, side};
}

QRectF CovarianceMap::visible_states() const {
  const double all = std::max(1, state_count());
  const double span = std::min(all, span_.value_or(all));
  return {std::clamp(corner_.x(), 0.0, all - span), std::clamp(corner_.y(), 0.0, all - span), span, span};
}

QRect CovarianceMap::visible_cells() const {
  return visible_states().toAlignedRect() & QRect(0, 0, state_count(), state_count());
}

QRectF CovarianceMap::cell_box(int row, int column) const {
  const QRectF states = visible_states();
  const QRect box = square();
  const double side = box.width() / states.width();
  return {box.topLeft() + (QPointF(column, row) - states.topLeft()) * side, QSizeF(side, side)};
}

std::optional<QPoint> CovarianceMap::cell_at(const QPointF& position) const {
  if (state_count() == 0 || !QRectF(square()).contains(position)) return std::nullopt;
  const QRectF first = cell_box(0, 0);
  const QPointF cell = (position - first.topLeft()) / first.width();
  const auto index = [&](double at) { return std::clamp(static_cast<int>(at), 0, state_count() - 1); };
  return QPoint(index(cell.x()), index(cell.y()));
}

void CovarianceMap::paintEvent(QPaintEvent* /*event*/) {
  if (state_count() == 0) return;
  QPainter painter(this);
  QFont small = font();
  small.setPointSizeF(fontInfo().pointSizeF() * 0.85);
  painter.setFont(small);
  paint_labels(painter);
  paint_scale(painter);
  painter.setClipRect(square());
  paint_cells(painter);
  paint_numbers(painter);
  paint_selection(painter);
  painter.setPen(palette().color(QPalette::Mid));
  painter.drawRect(square().adjusted(0, 0, -1, -1));
}

void CovarianceMap::paint_cells(QPainter& painter) const {
  std::array<QRgb, 255> colours{};
  for (int i = 0; i < 255; ++i)
    colours[i] = diverging_colour(i / 127.0 - 1, palette().color(QPalette::Base)).rgb();

  const QRect cells = visible_cells();
  const int most = square().width();
  QImage image(std::min(cells.width(), most), std::min(cells.height(), most), QImage::Format_RGB32);
  // Where a pixel covers several states it shows the strongest of a 2x2 block. One sample alone would fall on
  // x here and y there, and draw stripes that are not in the matrix.
  const int block = cells.width() > most ? 2 : 1;
  for (int y = 0; y < image.height(); ++y) {
    const int row = std::min(cells.top() + y * cells.height() / image.height(), state_count() - block);
    auto* pixels = reinterpret_cast<QRgb*>(image.scanLine(y));
    for (int x = 0; x < image.width(); ++x) {
      const int column = std::min(cells.left() + x * cells.width() / image.width(), state_count() - block);
      float strongest = 0;
      for (int i = 0; i < block * block; ++i) {
        const float next = shade(column + i % 2, row + i / 2);  // symmetric: read along the stored columns
        if (std::abs(next) > std::abs(strongest)) strongest = next;
      }
      pixels[x] = colours[static_cast<int>(127.5F + 127 * strongest)];
    }
  }
  painter.drawImage(cell_box(cells.top(), cells.left()) | cell_box(cells.bottom(), cells.right()), image);
}

void CovarianceMap::paint_numbers(QPainter& painter) const {
  if (cell_box(0, 0).width() < painter.fontMetrics().horizontalAdvance(correlation_ ? "-0.000" : "-0.0e-000"))
    return;
  const QRect cells = visible_cells();
  painter.setPen(palette().color(QPalette::Text));
  for (int row = cells.top(); row <= cells.bottom(); ++row) {
    for (int column = cells.left(); column <= cells.right(); ++column) {
      painter.drawText(cell_box(row, column), Qt::AlignCenter,
                       QString::number(value(row, column), correlation_ ? 'f' : 'g', 2));
    }
  }
}

void CovarianceMap::paint_selection(QPainter& painter) const {
  const std::vector<int>& owners = view_->landmark_of_state;
  const auto first = static_cast<int>(std::find(owners.begin(), owners.end(), selected_) - owners.begin());
  if (selected_ == no_id || first == state_count()) return;
  const int last = first + static_cast<int>(std::count(owners.begin(), owners.end(), selected_)) - 1;
  painter.setPen(QPen(palette().color(QPalette::Text), 1));
  painter.drawRect(cell_box(first, 0) | cell_box(last, state_count() - 1));
  painter.drawRect(cell_box(0, first) | cell_box(state_count() - 1, last));
}

void CovarianceMap::paint_labels(QPainter& painter) const {
  const QRect box = square();
  const QRect cells = visible_cells();
  const double line = painter.fontMetrics().height();
  // Odd, so that both x and y get named.
  const double cells_a_line = line / cell_box(0, 0).width();
  const int stride = cells_a_line < 1.4 ? 1 : static_cast<int>(std::ceil(1.2 * cells_a_line)) | 1;
  const auto write = [&](int state, double middle, double edge, Qt::Alignment side) {
    if (state % stride != 0 || middle < box.top() || middle > box.bottom()) return;
    painter.drawText(QRectF(edge, middle - line / 2, box.left() - 4, line), side | Qt::AlignVCenter,
                     to_qt(view_->states[state].name));
  };
  painter.save();
  painter.setPen(palette().color(QPalette::PlaceholderText));
  for (int row = cells.top(); row <= cells.bottom(); ++row) {
    write(row, cell_box(row, 0).center().y(), 0, Qt::AlignRight);
  }
  painter.rotate(-90);
  for (int column = cells.left(); column <= cells.right(); ++column) {
    write(column, cell_box(0, column).center().x(), 4 - box.top(), Qt::AlignLeft);
  }
  painter.restore();
}

void CovarianceMap::paint_scale(QPainter& painter) const {
  const int line = fontMetrics().height();
  const QRect bar(square().left(), square().bottom() + 8, square().width(), line / 2);
  QLinearGradient gradient(bar.topLeft(), bar.topRight());
  for (const double end : {-1.0, 0.0, 1.0}) {
    gradient.setColorAt((end + 1) / 2, diverging_colour(end, palette().color(QPalette::Base)));
  }
  painter.fillRect(bar, gradient);
  const QRect text(bar.left(), bar.bottom() + 2, bar.width(), line);
  const QString largest = correlation_ ? "1" : QString::number(largest_variance_, 'g', 2);
  painter.setPen(palette().color(QPalette::PlaceholderText));
  painter.drawText(text, Qt::AlignLeft, "−" + largest);
  painter.drawText(text, Qt::AlignHCenter, correlation_ ? "0" : "0 (√ scale)");
  painter.drawText(text, Qt::AlignRight, largest);
}

void CovarianceMap::move_to(const QPointF& corner) {
  corner_ = corner;
  corner_ = visible_states().topLeft();
  update();
}

void CovarianceMap::zoom(double factor, const QPointF& anchor) {
  const QRectF states = visible_states();
  const double span = std::max(3.0, states.width() / factor);
  span_ = span < state_count() ? std::optional(span) : std::nullopt;
  move_to(states.topLeft() + (anchor - square().topLeft()) / square().width() * (states.width() - span));
}

void CovarianceMap::wheelEvent(QWheelEvent* event) {
  zoom(std::pow(1.4, event->angleDelta().y() / 120.0), event->position());
}

void CovarianceMap::keyPressEvent(QKeyEvent* event) {
  if (event->key() == Qt::Key_Plus || event->key() == Qt::Key_Minus) {
    zoom(event->key() == Qt::Key_Plus ? 1.4 : 1 / 1.4, square().topLeft());
  } else {
    QWidget::keyPressEvent(event);
  }
}

void CovarianceMap::mousePressEvent(QMouseEvent* event) {
  pressed_at_ = event->position();
  pressed_corner_ = visible_states().topLeft();
}

void CovarianceMap::mouseMoveEvent(QMouseEvent* event) {
  move_to(pressed_corner_ - (event->position() - pressed_at_) / cell_box(0, 0).width());
}

void CovarianceMap::mouseReleaseEvent(QMouseEvent* event) {
  const bool dragged =
      (event->position() - pressed_at_).manhattanLength() >= QApplication::startDragDistance();
  const auto cell = cell_at(event->position());
  if (event->button() != Qt::LeftButton || dragged || !cell) return;
  const int of_row = view_->landmark_of_state[cell->y()];
  emit landmark_clicked(of_row != no_id ? of_row : view_->landmark_of_state[cell->x()]);
}

void CovarianceMap::mouseDoubleClickEvent(QMouseEvent* /*event*/) {
  span_.reset();
  pressed_at_ = {};  // the release that follows selects nothing
  move_to({});
}

NamedMatrix CovarianceMap::visible_block() const {
  const QRect cells = visible_cells();
  NamedMatrix block{correlation_ ? "C" : "P", {}, {}, {}, Eigen::MatrixXd(cells.height(), cells.width())};
  for (int column = 0; column < cells.width(); ++column) {
    block.columns.push_back(view_->states[cells.left() + column]);
    for (int row = 0; row < cells.height(); ++row) {
      block.value(row, column) = value(cells.top() + row, cells.left() + column);
    }
  }
  return block;
}

void CovarianceMap::contextMenuEvent(QContextMenuEvent* event) {
  auto* menu = new QMenu(this);
  menu->setAttribute(Qt::WA_DeleteOnClose);
  if (visible_cells().width() > most_copied_states) {
    menu->addAction(QString("Zoom in to %1 states or fewer to copy").arg(most_copied_states))
        ->setEnabled(false);
  } else {
    add_copy_actions(*menu, "Copy what is shown", [block = visible_block()] { return std::vector{block}; });
  }
  menu->popup(event->globalPos());
}

bool CovarianceMap::event(QEvent* event) {
  if (event->type() != QEvent::ToolTip) return QWidget::event(event);
  const auto* help = static_cast<QHelpEvent*>(event);
  QString tip;
  if (const auto cell = cell_at(help->pos())) {
    const double covariance = view_->matrix(cell->y(), cell->x());
    tip = as_rich_text(
        QString("%1, %2\ncovariance %3\ncorrelation %4")
            .arg(quantity_label(view_->states[cell->y()]), quantity_label(view_->states[cell->x()]))
            .arg(covariance, 0, 'g', 4)
            .arg(covariance * inverse_sigma_[cell->y()] * inverse_sigma_[cell->x()], 0, 'f', 3));
  }
  QToolTip::showText(help->globalPos(), tip, this);
  return true;
}

}  // namespace slamscope
