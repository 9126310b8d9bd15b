#include "widgets/inspector/panel_parts.h"

#include <QEvent>
#include <QHeaderView>
#include <QLabel>
#include <QScrollArea>
#include <QScrollBar>
#include <QTableWidget>
#include <QTimer>
#include <cmath>

#include "widgets/common/qt_text.h"
#include "widgets/theme/theme.h"

namespace slamscope {
namespace {

void fit_figure_table(QTableWidget& table) {
  const int row_height = table.fontMetrics().height() + 5;
  table.verticalHeader()->setDefaultSectionSize(row_height);
  const int least_label = 8 * table.fontMetrics().height();
  table.horizontalHeader()->setMinimumSectionSize(least_label / 4);
  // The labels give way, and have tooltips. A figure that lost a digit would be a wrong one.
  const int labels = std::max(table.horizontalHeader()->sectionSizeHint(0),
                              static_cast<QAbstractItemView&>(table).sizeHintForColumn(0));
  int width = std::min(least_label, labels) + 2 * table.frameWidth();
  for (int column = 1; column < table.columnCount(); ++column) {
    table.resizeColumnToContents(column);
    width += table.columnWidth(column);
  }
  table.setMinimumWidth(width);
  table.setFixedHeight(table.horizontalHeader()->sizeHint().height() + table.rowCount() * row_height +
                       2 * table.frameWidth());
}

/// It scrolls down, never sideways: its dock grows instead.
class PanelScroller : public QScrollArea {
 public:
  [[nodiscard]] QSize minimumSizeHint() const override {
    return {widget()->minimumSizeHint().width() + verticalScrollBar()->sizeHint().width(),
            QScrollArea::minimumSizeHint().height()};
  }

 protected:
  bool eventFilter(QObject* watched, QEvent* event) override {
    if (watched == widget() && event->type() == QEvent::LayoutRequest) updateGeometry();
    return QScrollArea::eventFilter(watched, event);
  }
};

}  // namespace

QLabel* make_paragraph(const QString& text) {
  auto* label = new QLabel;
  label->setTextFormat(Qt::PlainText);
  label->setText(text);
  label->setWordWrap(true);
  label->setTextInteractionFlags(Qt::TextSelectableByMouse);
  label->setMinimumWidth(1);  // a long file name must not widen the dock
  return label;
}

QLabel* make_hint(const QString& text) {
  QLabel* label = make_paragraph(text);
  label->setForegroundRole(QPalette::PlaceholderText);
  return label;
}

QLabel* make_heading(const QString& text) {
  QLabel* label = make_paragraph(text);
  QFont bold;
  bold.setBold(true);
  label->setFont(bold);
  return label;
}

QString figure_text(std::optional<double> value) {
  if (!value) return "–";
  const double size = std::abs(*value);
  return size >= 100 && size < 1e7 ? QString::number(*value, 'f', 0) : QString::number(*value, 'g', 3);
}

QTableWidget* make_figure_table(const QStringList& header) {
  auto* table = new QTableWidget(0, static_cast<int>(header.size()));
  table->setHorizontalHeaderLabels(header);
  for (int column = 0; column < table->columnCount(); ++column) {
    table->horizontalHeaderItem(column)->setTextAlignment((column == 0 ? Qt::AlignLeft : Qt::AlignRight) |
                                                          Qt::AlignVCenter);
  }
  table->horizontalHeader()->setSectionResizeMode(QHeaderView::ResizeToContents);
  table->horizontalHeader()->setSectionResizeMode(0, QHeaderView::Stretch);
  table->horizontalHeader()->setSectionsClickable(false);
  table->verticalHeader()->hide();
  table->verticalHeader()->setMinimumSectionSize(1);
  table->setEditTriggers(QAbstractItemView::NoEditTriggers);
  table->setSelectionMode(QAbstractItemView::NoSelection);
  table->setFocusPolicy(Qt::NoFocus);
  table->setShowGrid(false);
  table->setWordWrap(false);
  table->setAlternatingRowColors(true);
  follow_theme(table, [table] {
    QTimer::singleShot(0, table, [table] { fit_figure_table(*table); });  // once it has its new font
  });
  table->setVerticalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  table->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  return table;
}

void fill_figure_table(QTableWidget& table, const std::vector<QStringList>& rows) {
  constexpr int longest_figure = 12;
  table.setRowCount(0);
  table.setRowCount(static_cast<int>(rows.size()));
  for (int row = 0; row < table.rowCount(); ++row) {
    for (int column = 0; column < table.columnCount(); ++column) {
      const QString& text = rows[row][column];
      const bool too_long = column > 0 && text.size() > longest_figure;
      auto* item = new QTableWidgetItem(too_long ? text.left(longest_figure - 1) + "…" : text);
      item->setToolTip(
          as_rich_text(column == 0 ? rows[row].value(table.columnCount(), text) : text.left(1000)));
      if (column > 0) item->setTextAlignment(Qt::AlignRight | Qt::AlignVCenter);
      table.setItem(row, column, item);
    }
  }
  fit_figure_table(table);
}

QWidget* make_scrolling(QWidget* panel) {
  auto* area = new PanelScroller;
  area->setWidget(panel);
  area->setWidgetResizable(true);
  area->setFrameShape(QFrame::NoFrame);
  return area;
}

}  // namespace slamscope
