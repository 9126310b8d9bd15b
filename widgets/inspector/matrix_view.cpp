#include "widgets/inspector/matrix_view.h"

#include <QHBoxLayout>
#include <QHelpEvent>
#include <QLabel>
#include <QMenu>
#include <QPainter>
#include <QToolButton>
#include <QToolTip>
#include <algorithm>
#include <cmath>

#include "core/parameters/text.h"
#include "widgets/common/qt_text.h"
#include "widgets/inspector/matrix_text.h"
#include "widgets/theme/theme.h"

namespace slamscope {
namespace {

/// The power of 1000 to take out of a matrix, so that narrow columns need no exponents.
int common_exponent(const Eigen::MatrixXd& value) {
  const double largest = value.size() > 0 ? value.cwiseAbs().maxCoeff() : 0;
  if (!std::isnormal(largest) || (largest >= 0.1 && largest < 1e4)) return 0;
  return 3 * static_cast<int>(std::floor((std::log10(largest) + 1) / 3));
}

QString power_of_ten(int exponent) {
  QString text = exponent < 0 ? "×10⁻" : "×10";
  for (const QChar digit : QString::number(std::abs(exponent)))
    text += QString("⁰¹²³⁴⁵⁶⁷⁸⁹")[digit.digitValue()];
  return text;
}

QString cell_text(double value, int digits) {
  const int whole_digits =
      std::abs(value) >= 10 && std::isfinite(value) ? 1 + std::log10(std::abs(value)) : 1;
  const int decimals = value == std::round(value) ? 0 : std::max(0, digits - whole_digits);
  return QString::number(value == 0 ? 0 : value, 'f', decimals).replace('-', "−");
}

void draw_brackets(QPainter& painter, const QRectF& box) {
  for (const double side : {box.left(), box.right()}) {
    const double serif = side + (side == box.left() ? 4 : -4);
    painter.drawPolyline(
        QPolygonF{{{serif, box.top()}, {side, box.top()}, {side, box.bottom()}, {serif, box.bottom()}}});
  }
}

}  // namespace

struct MatrixView::Grid {
  QFont font;
  int digits = 4;
  int exponent = 0;
  QPointF corner;  ///< of the first number
  QSizeF cell;

  [[nodiscard]] QRectF at(Eigen::Index row, Eigen::Index column) const {
    return {corner + QPointF(cell.width() * column, cell.height() * row), cell};
  }
};

MatrixView::MatrixView(QWidget* parent) : QWidget(parent), equation_(new QLabel), meaning_(new QLabel) {
  equation_->setTextFormat(Qt::RichText);
  meaning_->setTextFormat(Qt::PlainText);
  meaning_->setForegroundRole(QPalette::PlaceholderText);
  meaning_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);

  auto* menu = new QMenu(this);
  add_copy_actions(*menu, "Copy", [this] {
    std::vector matrices = {matrix_};
    if (matrix_.yours.size() > 0)
      matrices.push_back({"your_" + matrix_.symbol, "", matrix_.rows, matrix_.columns, matrix_.yours});
    return matrices;
  });
  auto* copy = new QToolButton;
  copy->setText("⋯");
  copy->setAccessibleName("Copy");
  copy->setToolTip("Copy as NumPy, MATLAB or LaTeX");
  copy->setAutoRaise(true);
  connect(copy, &QToolButton::clicked, menu,
          [menu, copy] { menu->popup(copy->mapToGlobal(copy->rect().bottomLeft())); });
  addActions(menu->actions());
  setContextMenuPolicy(Qt::ActionsContextMenu);

  auto* heading = new QHBoxLayout(this);
  heading->setContentsMargins(0, 2, 0, 0);
  heading->setSpacing(10);
  heading->setAlignment(Qt::AlignTop);
  heading->setSizeConstraint(QLayout::SetNoConstraint);
  heading->addWidget(equation_);
  heading->addWidget(meaning_, 1);
  heading->addWidget(copy);
}

void MatrixView::set_matrix(const NamedMatrix& matrix, const QString& equation) {
  matrix_ = matrix;
  shown_ = matrix;
  if (matrix.columns.empty()) {
    std::swap(shown_.rows, shown_.columns);
    shown_.value.transposeInPlace();
    shown_.yours.transposeInPlace();
    shown_.wrong.transposeInPlace();
  }
  shown_.rows.resize(shown_.value.rows());
  shown_.columns.resize(shown_.value.cols());
  put_yours_first();
  const bool scalar = matrix.symbol == "NIS" && matrix.value.size() == 1;
  if (scalar) shown_ = {};
  equation_->setText(scalar ? equation + " = <b>" + QString::number(matrix.value(0), 'g', 4) + "</b>"
                            : equation);
  meaning_->setText(scalar ? QString() : (matrix.yours.size() > 0 ? "your " : "") + to_qt(matrix.meaning));
  equation_->setToolTip(as_rich_text(to_qt(matrix.meaning)));
  setAccessibleName(to_qt(matrix.symbol));
  setFixedHeight(sizeHint().height());
  update();
}

void MatrixView::put_yours_first() {
  constexpr double unseen = 1e-4;  // of the matrix, as four digits are shown
  has_right_rows_ =
      shown_.yours.size() > 0 && (shown_.wrong.any() || !shown_.yours.isApprox(shown_.value, unseen));
  if (shown_.yours.size() == 0) return;
  if (!has_right_rows_) {
    shown_.value = shown_.yours;
    return;
  }
  const NamedMatrix single = shown_;
  shown_.rows.clear();
  shown_.value.resize(2 * single.value.rows(), single.value.cols());
  for (Eigen::Index row = 0; row < single.value.rows(); ++row) {
    shown_.rows.push_back(matrix_.columns.empty() ? Quantity{"yours", ""} : single.rows[row]);
    shown_.rows.push_back({"should be", ""});
    shown_.value.row(2 * row) = single.yours.row(row);
    shown_.value.row(2 * row + 1) = single.value.row(row);
  }
}

int MatrixView::heading_height() const { return layout()->sizeHint().height(); }

QSize MatrixView::sizeHint() const {
  const auto lines = static_cast<int>(shown_.value.size() > 0 ? shown_.value.rows() + 1 : 0);
  return {300, heading_height() + lines * (fontMetrics().height() + 1) + 6};
}

MatrixView::Grid MatrixView::lay_out() const {
  const double line = fontMetrics().height() + 1;
  const auto columns = static_cast<double>(std::max<Eigen::Index>(1, shown_.value.cols()));
  Grid grid{font(), 4, matrix_.columns.empty() ? 0 : common_exponent(shown_.value), {}, {}};
  if (shown_.value.size() > 0 && shown_.value.cwiseAbs().maxCoeff() >= 1e4) {
    grid.exponent = common_exponent(shown_.value);
  }
  // A wide matrix in a narrow panel gets smaller type rather than a scroll bar.
  for (double scale = 0.95;; scale *= 0.95) {
    grid.font.setPointSizeF(fontInfo().pointSizeF() * scale);
    const QFontMetricsF metrics(grid.font);
    const auto widest = [&](const std::vector<Quantity>& quantities, double least) {
      for (const Quantity& quantity : quantities) {
        least = std::max(least, metrics.horizontalAdvance(quantity_label(quantity)));
      }
      return least;
    };
    const double labels = widest(shown_.rows, metrics.horizontalAdvance("×10⁻³")) + 7;
    const double needed = widest(shown_.columns, metrics.horizontalAdvance("−0.000")) + 5;
    const double room = (width() - labels - 7) / columns;
    const double roomy = metrics.horizontalAdvance("−0.00000") + 12;
    grid.digits = room >= roomy ? 6 : 4;
    grid.corner = {labels, heading_height() + line};
    grid.cell = {std::min(room, std::max(needed + 6, roomy)), line};
    if (needed <= room || scale < 0.6) return grid;
  }
}

void MatrixView::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  const QColor ink = palette().color(QPalette::WindowText);
  const QColor faint = palette().color(QPalette::PlaceholderText);
  painter.setPen(palette().color(QPalette::Mid));
  painter.drawLine(0, 0, width(), 0);
  if (shown_.value.size() == 0) return;

  const Grid grid = lay_out();
  const auto write = [&](const QRectF& box, const QString& text, const QColor& colour) {
    painter.setPen(colour);
    painter.drawText(box, Qt::AlignRight | Qt::AlignVCenter | Qt::TextDontClip, text);
  };
  const auto margin = [&](Eigen::Index row) { return grid.at(row, -1).translated(-4, 0); };
  painter.setFont(grid.font);
  if (grid.exponent != 0) write(margin(-1), power_of_ten(grid.exponent), ink);
  for (Eigen::Index column = 0; column < shown_.value.cols(); ++column) {
    write(grid.at(-1, column), quantity_label(shown_.columns[column]), faint);
  }
  for (Eigen::Index row = 0; row < shown_.value.rows(); ++row) {
    write(margin(row), quantity_label(shown_.rows[row]), faint);
    for (Eigen::Index column = 0; column < shown_.value.cols(); ++column) {
      const double value = shown_.value(row, column) / std::pow(10.0, grid.exponent);
      const bool is_right_row = has_right_rows_ && row % 2 == 1;
      QColor colour = value == 0 || is_right_row ? faint : ink;
      if (has_right_rows_ && shown_.wrong.size() > 0 && shown_.wrong(row / 2, column)) {
        colour = is_right_row ? theme().matched : theme().discarded;
        if (!is_right_row)
          painter.fillRect(grid.at(row, column).adjusted(4, 0, 2, 0), with_alpha(colour, 0.14));
      }
      write(grid.at(row, column), cell_text(value, grid.digits), colour);
    }
  }
  painter.setPen(ink);
  const QRectF last = grid.at(shown_.value.rows() - 1, shown_.value.cols() - 1);
  draw_brackets(painter, QRectF(grid.corner, last.bottomRight() + QPointF(5, 0)).toRect());
}

QString MatrixView::tip_at(const QPoint& position) const {
  const Grid grid = lay_out();
  const auto row =
      static_cast<Eigen::Index>(std::floor((position.y() - grid.corner.y()) / grid.cell.height()));
  const auto column =
      static_cast<Eigen::Index>(std::floor((position.x() - grid.corner.x()) / grid.cell.width()));
  if (row < 0 || column < 0 || row >= shown_.value.rows() || column >= shown_.value.cols()) return {};
  QString place = quantity_label(shown_.columns[column]);
  if (!matrix_.columns.empty()) place.prepend(quantity_label(shown_.rows[row]) + ", ");
  return as_rich_text(place + "\n" + to_qt(format_number(shown_.value(row, column))));
}

bool MatrixView::event(QEvent* event) {
  if (event->type() == QEvent::FontChange && layout() != nullptr) setFixedHeight(sizeHint().height());
  if (event->type() != QEvent::ToolTip) return QWidget::event(event);
  const auto* help = static_cast<QHelpEvent*>(event);
  QToolTip::showText(help->globalPos(), tip_at(help->pos()), this);
  return true;
}

}  // namespace slamscope
