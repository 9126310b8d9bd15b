#include "widgets/import/column_chooser.h"

#include <QComboBox>
#include <QHeaderView>
#include <QStyledItemDelegate>

#include "core/io/text/columns.h"
#include "widgets/common/qt_text.h"

namespace slamscope {
namespace {

/// In the open list, spells out what each name means.
class MeaningDelegate : public QStyledItemDelegate {
 public:
  using QStyledItemDelegate::QStyledItemDelegate;

 protected:
  void initStyleOption(QStyleOptionViewItem* option, const QModelIndex& index) const override {
    QStyledItemDelegate::initStyleOption(option, index);
    const QString meaning = index.data(Qt::ToolTipRole).toString();
    if (!meaning.isEmpty() && meaning != option->text) option->text += " – " + meaning;
  }
};

constexpr int meaning_row = 0;
constexpr int unit_row = 1;
constexpr int first_preview_row = 2;

}  // namespace

ColumnChooser::ColumnChooser(const TablePreview& preview, QWidget* parent)
    : QTableWidget(parent), header_(preview.header) {
  const auto columns = static_cast<int>(preview.meanings.size());
  setColumnCount(columns);
  setRowCount(first_preview_row + static_cast<int>(preview.rows.size()));
  setEditTriggers(QAbstractItemView::NoEditTriggers);
  setSelectionMode(QAbstractItemView::NoSelection);
  setFocusPolicy(Qt::NoFocus);
  setTabKeyNavigation(false);
  setVerticalHeaderLabels({tr("Meaning"), tr("Unit")});
  QWidget* previous = this;
  for (int column = 0; column < columns; ++column) {
    const bool named = !preview.header.empty() && !preview.header[column].empty();
    setHorizontalHeaderItem(column, new QTableWidgetItem(named ? to_qt(preview.header[column]).left(30)
                                                               : tr("Column %1").arg(column + 1)));
    add_choosers(column, preview.meanings[column]);
    setTabOrder(previous, meaning_boxes_.back());
    setTabOrder(meaning_boxes_.back(), previous = unit_boxes_.back());
  }
  for (int row = 0; row < static_cast<int>(preview.rows.size()); ++row) {
    setVerticalHeaderItem(first_preview_row + row, new QTableWidgetItem(QString::number(row + 1)));
    for (int column = 0; column < columns; ++column) {
      auto* const item = new QTableWidgetItem(to_qt(preview.rows[row][column]).left(30));
      item->setTextAlignment(Qt::AlignRight | Qt::AlignVCenter);
      setItem(first_preview_row + row, column, item);
    }
  }
  resizeColumnsToContents();
  resizeRowsToContents();
  for (int column = 0; column < columns; ++column)
    horizontalHeader()->resizeSection(
        column, std::max(columnWidth(column), meaning_boxes_[column]->sizeHint().width()));
  if (!meaning_boxes_.empty()) meaning_boxes_.front()->setFocus();
}

void ColumnChooser::add_choosers(int column, const std::string& meaning) {
  const std::optional<Heading> heading = parse_heading(meaning);
  auto* const box = meaning_boxes_.emplace_back(new QComboBox);
  box->setAccessibleName(tr("Meaning of column %1").arg(column + 1));
  box->addItem(tr("(ignore)"));
  for (std::size_t i = 0; i < column_count; ++i) {
    const auto choice = static_cast<Column>(i);
    if (choice == Column::x || choice == Column::y || choice == Column::theta)
      continue;  // they say too little
    const ColumnSpec& spec = spec_of(choice);
    box->addItem(to_qt(spec.name));
    box->setItemData(box->count() - 1, to_qt(spec.meaning), Qt::ToolTipRole);
  }
  box->setItemDelegate(new MeaningDelegate(box));
  box->setMaxVisibleItems(24);
  box->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
  box->setMinimumContentsLength(8);
  box->view()->setMinimumWidth(box->view()->sizeHintForColumn(0) + 40);
  if (heading) box->setCurrentText(to_qt(spec_of(heading->column).name));

  auto* const unit = unit_boxes_.emplace_back(new QComboBox);
  unit->setAccessibleName(tr("Unit of column %1").arg(column + 1));
  setCellWidget(meaning_row, column, box);
  setCellWidget(unit_row, column, unit);
  offer_units(column);
  if (heading && heading->unit != nullptr) unit->setCurrentText(to_qt(heading->unit->name));
  connect(box, &QComboBox::currentIndexChanged, this, [this, column] {
    offer_units(column);
    emit chosen();
  });
  connect(unit, &QComboBox::currentIndexChanged, this, &ColumnChooser::chosen);
}

void ColumnChooser::offer_units(int column) {
  const std::optional<Heading> heading = parse_heading(meaning_boxes_[column]->currentText().toStdString());
  const Dimension dimension = heading ? spec_of(heading->column).dimension : Dimension::none;
  QComboBox& box = *unit_boxes_[column];
  const QSignalBlocker quiet(box);
  box.clear();
  if (dimension == Dimension::time) box.addItem(tr("auto"));  // seconds, a date, or a Unix time in any unit
  for (const Unit& unit : all_units()) {
    if (unit.dimension == dimension) box.addItem(to_qt(unit.name), true);
  }
  const std::string name = column < std::ssize(header_) ? header_[column] : "";
  if (const Unit* const written = unit_in_heading(name, dimension)) {
    box.setCurrentText(to_qt(written->name));
  } else if (heading && (heading->column == Column::latitude || heading->column == Column::longitude)) {
    box.setCurrentText("deg");
  }
  box.setEnabled(box.count() > 0);
  if (box.count() == 0) box.addItem("–");
  meaning_boxes_[column]->setToolTip(heading ? to_qt(spec_of(heading->column).meaning) : QString());
}

std::vector<std::string> ColumnChooser::meanings() const {
  std::vector<std::string> meanings;
  meanings.reserve(meaning_boxes_.size());
  for (std::size_t i = 0; i < meaning_boxes_.size(); ++i) {
    QString text = meaning_boxes_[i]->currentIndex() > 0 ? meaning_boxes_[i]->currentText() : QString();
    if (unit_boxes_[i]->currentData().toBool()) text += " [" + unit_boxes_[i]->currentText() + "]";
    meanings.push_back(text.toStdString());
  }
  return meanings;
}

}  // namespace slamscope
