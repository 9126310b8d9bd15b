#include "tests/gui_support/clipping.h"

#include <QAbstractButton>
#include <QComboBox>
#include <QLabel>
#include <QLineEdit>
#include <QTabBar>
#include <QTableView>
#include <algorithm>

#include <qcustomplot.h>

namespace slamscope::test {
namespace {

bool is_a_number(QString text) {
  bool is_number = false;
  text.replace("−", "-").toDouble(&is_number);
  return is_number;
}

/// Whether this stretch of a widget's width lies within all its ancestors.
bool shows_across(const QWidget* widget, int left, int right) {
  for (; left >= 0 && right <= widget->width(); widget = widget->parentWidget()) {
    if (widget->isWindow()) return true;
    left += widget->x();
    right += widget->x();
  }
  return false;
}

void check_label(const QLabel& label, QStringList& faults) {
  const bool is_rich = label.textFormat() != Qt::PlainText && label.text().startsWith('<');
  const QRect room = label.contentsRect();
  const QSize needed =
      is_rich ? (label.wordWrap() ? QSize(0, label.heightForWidth(label.width())) : label.sizeHint())
              : label.fontMetrics()
                    .boundingRect(room, Qt::TextShowMnemonic | (label.wordWrap() ? Qt::TextWordWrap : 0),
                                  label.text())
                    .size();
  if (!label.text().isEmpty() && (needed.width() > label.width() || needed.height() > label.height() ||
                                  !shows_across(&label, 0, label.width())))
    faults << "cut: " + label.text();
  for (const QLabel* other : label.parentWidget()->findChildren<QLabel*>(Qt::FindDirectChildrenOnly)) {
    if (other > &label && other->isVisible() && other->geometry().intersects(label.geometry()))
      faults << "overlap: " + label.text() + " | " + other->text();
  }
}

void check_table(const QTableView& table, QStringList& faults) {
  const bool scrolls = table.horizontalScrollBar()->isVisible();
  for (int row = 0; row < std::min(table.model()->rowCount(), 40); ++row) {
    for (int column = 0; column < table.model()->columnCount(); ++column) {
      const QModelIndex cell = table.model()->index(row, column);
      const QString text = cell.data().toString().section('\n', -1);
      const QRect place = table.visualRect(cell);
      if (!is_a_number(text) || table.isColumnHidden(column)) continue;
      if (table.fontMetrics().horizontalAdvance(text) + 4 > place.width() ||
          (!scrolls && !shows_across(table.viewport(), place.left(), place.right())))
        faults << "cut in " + table.objectName() + ": " + text;
    }
  }
}

void check_axes(const QCustomPlot& plot, QStringList& faults) {
  for (const QCPAxisRect* axes : plot.axisRects()) {
    const QCPAxis& axis = *axes->axis(QCPAxis::atBottom);
    const QVector<QString> labels = axis.tickVectorLabels();
    double free_from = 0;
    for (qsizetype i = 0; i < labels.size() && axis.visible(); ++i) {
      const double middle = axis.coordToPixel(axis.tickVector()[i]);
      const double half = QFontMetricsF(axis.tickLabelFont()).horizontalAdvance(labels[i]) / 2;
      if (half > 0 && (middle - half < free_from || middle + half > plot.width() + 1))
        faults << "tick cut or overlapping: " + labels[i];
      free_from = middle + half;
    }
  }
}

}  // namespace

QStringList layout_faults(const QWidget& top) {
  QStringList faults;
  for (const QWidget* widget : top.findChildren<QWidget*>()) {
    if (widget->window() != &top || widget->visibleRegion().isEmpty()) continue;
    if (const auto* label = qobject_cast<const QLabel*>(widget)) check_label(*label, faults);
    const auto* button = qobject_cast<const QAbstractButton*>(widget);
    if (button != nullptr && !button->text().isEmpty() && button->icon().isNull() &&
        (button->fontMetrics().size(Qt::TextShowMnemonic, button->text()).width() + 4 > button->width() ||
         !shows_across(button, 0, button->width())))
      faults << "cut on a button: " + button->text();
    const auto* choice = qobject_cast<const QComboBox*>(widget);
    if (choice != nullptr &&
        choice->fontMetrics().horizontalAdvance(choice->currentText()) + 24 > choice->width())
      faults << "cut in a choice: " + choice->currentText();
    if (const auto* table = qobject_cast<const QTableView*>(widget)) check_table(*table, faults);
    if (const auto* plot = qobject_cast<const QCustomPlot*>(widget)) check_axes(*plot, faults);
    const auto* box = qobject_cast<const QLineEdit*>(widget);
    if (box != nullptr && is_a_number(box->text()) &&
        (box->fontMetrics().horizontalAdvance(box->text()) + 4 > box->width() ||
         !shows_across(box, 0, box->width())))
      faults << "cut in a box: " + box->text();
    const auto* bar = qobject_cast<const QTabBar*>(widget);
    if (bar != nullptr && bar->count() > 0 && bar->sizeHint().width() > bar->width())
      faults << "tabs cut: " + bar->tabText(bar->count() - 1);
  }
  return faults;
}

}  // namespace slamscope::test
