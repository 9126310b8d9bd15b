#include "widgets/import/import_dialog.h"

#include <QAbstractItemView>
#include <QComboBox>
#include <QDialogButtonBox>
#include <QHeaderView>
#include <QLabel>
#include <QPushButton>
#include <QStyledItemDelegate>
#include <QTableWidget>
#include <QVBoxLayout>
#include <algorithm>

#include "core/io/formats/column_review.h"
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

QLabel* import_label(const QString& text) {
  auto* const label = new QLabel;
  label->setTextFormat(Qt::PlainText);
  label->setWordWrap(true);
  label->setText(text);
  return label;
}

}  // namespace

ImportDialog::ImportDialog(const ImportQuestion& question, QWidget* parent)
    : QDialog(parent),
      may_skip_(question.may_skip),
      table_(new QTableWidget),
      verdict_(import_label({})),
      wheels_(new QComboBox) {
  const QString file = to_qt(question.preview.file.filename().string());
  setWindowTitle(tr("Import Table"));
  QLabel* const title = import_label(tr("What are the columns of %1?").arg(file));
  QFont bold = title->font();
  bold.setBold(true);
  title->setFont(bold);
  const QString advice = tr("Choose a meaning and a unit for each. The choice is saved with the scenario.");
  verdict_->setObjectName("verdict");

  wheels_->setAccessibleName(tr("Wheel travel"));
  wheels_->addItem(tr("Wheel travel: tell from the numbers"), "auto");
  wheels_->addItem(tr("Wheel travel: in each step"), "increments");
  wheels_->addItem(tr("Wheel travel: total so far"), "cumulative");
  wheels_->setCurrentIndex(std::max(0, wheels_->findData(to_qt(question.wheels))));

  auto* const buttons = new QDialogButtonBox(QDialogButtonBox::Cancel);
  accept_ = buttons->addButton(tr("&Import"), QDialogButtonBox::AcceptRole);
  buttons->button(QDialogButtonBox::Cancel)->setAutoDefault(false);  // Return never throws the choices away
  connect(buttons, &QDialogButtonBox::accepted, this, &QDialog::accept);
  connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);

  auto* const layout = new QVBoxLayout(this);
  layout->addWidget(title);
  layout->addWidget(import_label(
      question.cause.empty() ? advice
                             : tr("Slamscope asks because %1. %2").arg(to_qt(question.cause), advice)));
  layout->addWidget(table_, 1);
  layout->addWidget(wheels_, 0, Qt::AlignLeft);
  layout->addWidget(verdict_);
  layout->addWidget(buttons);
  accept_->setDefault(true);
  fill_table(question.preview);
  review();
  constexpr int widest = 1200;
  const int wanted = table_->horizontalHeader()->length() + 130;
  if (wanted < widest) table_->horizontalHeader()->setSectionResizeMode(QHeaderView::Stretch);
  resize(std::clamp(wanted, 640, widest), 520);
}

void ImportDialog::fill_table(const TablePreview& preview) {
  const auto columns = static_cast<int>(preview.meanings.size());
  table_->setColumnCount(columns);
  table_->setRowCount(first_preview_row + static_cast<int>(preview.rows.size()));
  table_->setEditTriggers(QAbstractItemView::NoEditTriggers);
  table_->setSelectionMode(QAbstractItemView::NoSelection);
  table_->setFocusPolicy(Qt::NoFocus);
  table_->setTabKeyNavigation(false);
  table_->setVerticalHeaderLabels({tr("Meaning"), tr("Unit")});
  QWidget* previous = table_;
  for (int column = 0; column < columns; ++column) {
    const bool named = !preview.header.empty() && !preview.header[column].empty();
    table_->setHorizontalHeaderItem(column,
                                    new QTableWidgetItem(named ? to_qt(preview.header[column]).left(30)
                                                               : tr("Column %1").arg(column + 1)));
    add_choosers(column, preview.meanings[column]);
    setTabOrder(previous, meaning_boxes_.back());
    setTabOrder(meaning_boxes_.back(), previous = unit_boxes_.back());
  }
  for (int row = 0; row < static_cast<int>(preview.rows.size()); ++row) {
    table_->setVerticalHeaderItem(first_preview_row + row, new QTableWidgetItem(QString::number(row + 1)));
    for (int column = 0; column < columns; ++column) {
      auto* const item = new QTableWidgetItem(to_qt(preview.rows[row][column]).left(30));
      item->setTextAlignment(Qt::AlignRight | Qt::AlignVCenter);
      table_->setItem(first_preview_row + row, column, item);
    }
  }
  table_->resizeColumnsToContents();
  table_->resizeRowsToContents();
  if (!meaning_boxes_.empty()) meaning_boxes_.front()->setFocus();
}

void ImportDialog::add_choosers(int column, const std::string& meaning) {
  const std::optional<Heading> heading = parse_heading(meaning);
  auto* const box = meaning_boxes_.emplace_back(new QComboBox);
  box->setAccessibleName(tr("Meaning of column %1").arg(column + 1));
  box->addItem(tr("(ignore)"));
  for (std::size_t i = 0; i < column_count; ++i) {
    const ColumnSpec& spec = spec_of(static_cast<Column>(i));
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
  table_->setCellWidget(meaning_row, column, box);
  table_->setCellWidget(unit_row, column, unit);
  offer_units(column);
  if (heading && heading->unit != nullptr) unit->setCurrentText(to_qt(heading->unit->name));
  connect(box, &QComboBox::currentIndexChanged, this, [this, column] {
    offer_units(column);
    review();
  });
}

void ImportDialog::offer_units(int column) {
  const std::optional<Heading> heading = parse_heading(meaning_boxes_[column]->currentText().toStdString());
  const Dimension dimension = heading ? spec_of(heading->column).dimension : Dimension::none;
  QComboBox& box = *unit_boxes_[column];
  box.clear();
  if (dimension == Dimension::time) box.addItem(tr("auto"));  // seconds, a date, or a Unix time in any unit
  for (const Unit& unit : all_units()) {
    if (unit.dimension == dimension) box.addItem(to_qt(unit.name), true);
  }
  box.setEnabled(box.count() > 0);
  if (box.count() == 0) box.addItem("–");
  meaning_boxes_[column]->setToolTip(heading ? to_qt(spec_of(heading->column).meaning) : QString());
}

void ImportDialog::review() {
  const ColumnReview result = review_columns(meanings());
  const bool skipped = may_skip_ && result.nothing_named;
  verdict_->setText(skipped ? tr("With every column ignored, this file is left out of the log.")
                            : to_qt(result.text));
  accept_->setEnabled(result.usable || skipped);
  wheels_->setVisible(result.has_wheels);
}

std::vector<std::string> ImportDialog::meanings() const {
  std::vector<std::string> meanings;
  meanings.reserve(meaning_boxes_.size());
  for (std::size_t i = 0; i < meaning_boxes_.size(); ++i) {
    QString text = meaning_boxes_[i]->currentIndex() > 0 ? meaning_boxes_[i]->currentText() : QString();
    if (unit_boxes_[i]->currentData().toBool()) text += " [" + unit_boxes_[i]->currentText() + "]";
    meanings.push_back(text.toStdString());
  }
  return meanings;
}

std::string ImportDialog::wheels() const { return wheels_->currentData().toString().toStdString(); }

}  // namespace slamscope
