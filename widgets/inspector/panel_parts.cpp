#include "widgets/inspector/panel_parts.h"

#include <QEvent>
#include <QHeaderView>
#include <QLabel>
#include <QListWidget>
#include <QResizeEvent>
#include <QScrollArea>
#include <QScrollBar>
#include <QStyledItemDelegate>
#include <QTableWidget>
#include <QTimer>
#include <cmath>

#include "widgets/common/qt_text.h"
#include "widgets/help/terms.h"
#include "widgets/theme/theme.h"

namespace slamscope {
namespace {

/// Qt rounds the height of wrapped text down, and then leaves out its last line.
class PaddedRows : public QStyledItemDelegate {
 public:
  using QStyledItemDelegate::QStyledItemDelegate;

  [[nodiscard]] QSize sizeHint(const QStyleOptionViewItem& option, const QModelIndex& index) const override {
    return QStyledItemDelegate::sizeHint(option, index) + QSize(0, 4);
  }
};

void fit_figure_table(QTableWidget& table) {
  const int row_height = table.fontMetrics().height() + 5;
  table.verticalHeader()->setDefaultSectionSize(row_height);
  const int least_label = 8 * table.fontMetrics().height();
  table.horizontalHeader()->setMinimumSectionSize(least_label / 4);
  // The labels give way, and wrap. A figure that lost a digit would be a wrong one.
  const int labels = std::max(table.horizontalHeader()->sectionSizeHint(0),
                              static_cast<QAbstractItemView&>(table).sizeHintForColumn(0));
  int width = std::min(least_label, labels) + 2 * table.frameWidth();
  for (int column = 1; column < table.columnCount(); ++column) {
    table.resizeColumnToContents(column);
    width += table.columnWidth(column);
  }
  table.setMinimumWidth(width);
  const int room = table.columnWidth(0) - 10;
  int height = table.horizontalHeader()->sizeHint().height() + 2 * table.frameWidth();
  for (int row = 0; row < table.rowCount(); ++row) {
    const QString label = table.item(row, 0)->text();
    table.setRowHeight(
        row, std::max(row_height,
                      table.fontMetrics().boundingRect(0, 0, room, 0, Qt::TextWordWrap, label).height() + 5));
    height += table.rowHeight(row);
  }
  table.setFixedHeight(height);
}

class FigureTable : public QTableWidget {
 public:
  using QTableWidget::QTableWidget;

 protected:
  void resizeEvent(QResizeEvent* event) override {
    QTableWidget::resizeEvent(event);
    if (event->size().width() != event->oldSize().width())
      QTimer::singleShot(0, this, [this] { fit_figure_table(*this); });  // once its columns have stretched
  }
};

/// It scrolls down, never sideways: its column grows instead.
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
  label->setMinimumWidth(1);  // a long file name must not widen its column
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

QListWidget* make_list(const QString& name, const QString& spoken) {
  auto* list = new QListWidget;
  list->setObjectName(name);
  list->setAccessibleName(spoken);
  list->setWordWrap(true);
  list->setTextElideMode(Qt::ElideNone);
  list->setResizeMode(QListView::Adjust);
  list->setItemDelegate(new PaddedRows(list));
  list->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  list->setVerticalScrollMode(QAbstractItemView::ScrollPerPixel);
  list->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
  list->setMinimumHeight(72);
  return list;
}

QString figure_text(std::optional<double> value) {
  if (!value) return "–";
  const double size = std::abs(*value);
  return size >= 100 && size < 1e7 ? QString::number(*value, 'f', 0) : QString::number(*value, 'g', 3);
}

QTableWidget* make_figure_table(const QStringList& header) {
  auto* table = new FigureTable(0, static_cast<int>(header.size()));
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
          as_rich_text(column == 0 ? rows[row].value(table.columnCount(), text) : text.left(1000)) +
          (column == 0 ? explain_terms(text) : ""));
      if (column > 0) item->setTextAlignment(Qt::AlignRight | Qt::AlignVCenter);
      table.setItem(row, column, item);
    }
  }
  fit_figure_table(table);
}

void scroll_to(QWidget& part) {
  QTimer::singleShot(50, &part, [&part] {
    for (QWidget* holder = part.parentWidget(); holder != nullptr; holder = holder->parentWidget()) {
      if (auto* const area = qobject_cast<QScrollArea*>(holder))
        return area->ensureWidgetVisible(&part, 0, 8);
    }
  });
}

QScrollArea* make_scrolling(QWidget* panel) {
  auto* area = new PanelScroller;
  area->setWidget(panel);
  area->setWidgetResizable(true);
  area->setFrameShape(QFrame::NoFrame);
  area->setFocusPolicy(Qt::NoFocus);
  area->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  return area;
}

}  // namespace slamscope
