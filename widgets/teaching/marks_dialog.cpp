#include "widgets/teaching/marks_dialog.h"

#include <QDialogButtonBox>
#include <QHeaderView>
#include <QLabel>
#include <QPushButton>
#include <QTableWidget>
#include <QVBoxLayout>
#include <algorithm>

#include "core/checking/class_check.h"
#include "widgets/common/qt_text.h"
#include "widgets/inspector/panel_parts.h"
#include "widgets/teaching/stage_panel.h"

namespace slamscope {
namespace {

void fill_marks_row(QTableWidget& table, int row, const checking::CheckedFile& file) {
  const auto put = [&](int column, const QString& text, const std::string& tip) {
    auto* item = new QTableWidgetItem(text);
    item->setToolTip(as_rich_text(to_qt(tip)));
    table.setItem(row, column, item);
    return item;
  };
  put(0, to_qt(file.name), file.name);
  put(1, file.report ? to_qt(name_of(file.report->ruling)).replace('_', ' ') : "unreadable", "");
  put(table.columnCount() - 1, to_qt(file.report ? in_brief(*file.report) : file.error),
      file.report ? file.report->explanation : file.error);
  if (!file.report) return;
  int column = 2;
  for (const checking::StageReport& stage : file.report->stages)
    put(column++, status_text(stage.status), stage.text)->setForeground(status_colour(stage.status));
}

}  // namespace

MarksDialog::MarksDialog(std::span<const checking::CheckedFile> files, QWidget* parent) : QDialog(parent) {
  setObjectName("marks");
  setWindowTitle("Marks");
  QStringList header = {"File", "Verdict"};
  for (const checking::Stage stage : checking::all_stages) header << stage_title(stage);
  header << "In brief";
  auto* table = new QTableWidget(static_cast<int>(files.size()), static_cast<int>(header.size()));
  table->setHorizontalHeaderLabels(header);
  for (int row = 0; row < table->rowCount(); ++row) fill_marks_row(*table, row, files[row]);
  table->setEditTriggers(QAbstractItemView::NoEditTriggers);
  table->setSelectionBehavior(QAbstractItemView::SelectRows);
  table->setSelectionMode(QAbstractItemView::SingleSelection);
  table->setWordWrap(false);
  table->verticalHeader()->hide();
  table->horizontalHeader()->setDefaultAlignment(Qt::AlignLeft);
  table->resizeColumnsToContents();
  table->horizontalHeader()->setSectionResizeMode(table->columnCount() - 1, QHeaderView::Stretch);
  connect(table, &QTableWidget::cellDoubleClicked, this, [this](int row) { emit file_chosen(row); });

  auto* buttons = new QDialogButtonBox(QDialogButtonBox::Close);
  QPushButton* save = buttons->addButton("Save as CSV…", QDialogButtonBox::ActionRole);
  save->setObjectName("save_marks");
  connect(save, &QPushButton::clicked, this, &MarksDialog::save_requested);
  connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);

  const auto correct = std::ranges::count_if(
      files, [](const checking::CheckedFile& file) { return file.report && file.report->agrees; });
  auto* layout = new QVBoxLayout(this);
  layout->addWidget(make_paragraph(
      QString("Correct: %1 of %2. A double click on a trace opens it.").arg(correct).arg(files.size())));
  layout->addWidget(table, 1);
  layout->addWidget(buttons);
  resize(parent->width() * 9 / 10, parent->height() * 6 / 10);
}

}  // namespace slamscope
