#include "widgets/import/import_dialog.h"

#include <QCheckBox>
#include <QDialogButtonBox>
#include <QFontDatabase>
#include <QLabel>
#include <QPlainTextEdit>
#include <QPushButton>
#include <QTabWidget>
#include <QVBoxLayout>
#include <algorithm>
#include <set>

#include "core/io/files/input_file.h"
#include "core/io/tables/column_review.h"
#include "core/io/text/columns.h"
#include "core/parameters/text.h"
#include "widgets/common/fit_to_screen.h"
#include "widgets/common/qt_text.h"
#include "widgets/import/column_chooser.h"
#include "widgets/import/topic_chooser.h"
#include "widgets/inspector/panel_parts.h"
#include "widgets/notices/remedy.h"

namespace slamscope {
namespace {

std::set<Column> columns_in(const std::vector<std::string>& meanings) {
  std::set<Column> columns;
  for (const std::string& meaning : meanings) {
    if (const auto heading = parse_heading(meaning)) columns.insert(heading->column);
  }
  return columns;
}

/// What is missing before a row is read. A table with no time counts steps, and a list counts as one column.
std::string lack_in(const recipes::Draft& draft) {
  bool any = !draft.topics.empty();
  for (const TablePreview& table : draft.tables) {
    std::set<Column> columns = columns_in(table.meanings);
    columns.erase(Column::time);
    if (columns.empty()) continue;
    any = true;
    std::vector<std::string> names = {"time"};
    for (const Column column : columns) names.emplace_back(spec_of(column).name);
    if (const ColumnReview review = review_columns(names); !review.usable)
      return (draft.tables.size() > 1 ? name_of(table.file) + ": " : "") + review.text;
  }
  return any ? "" : review_columns({}).text;
}

}  // namespace

ImportDialog::ImportDialog(ImportQuestion question, QWidget* parent)
    : QDialog(parent),
      draft_(std::move(question.draft)),
      tabs_(new QTabWidget),
      text_(new QPlainTextEdit),
      totals_(new QCheckBox(tr("Travel is a running &total"))),
      hold_(new QCheckBox(tr("Speeds are &commands, which hold until the next"))),
      sketch_(new SketchView),
      verdict_(make_paragraph()) {
  setWindowTitle(draft_.is_for_bag ? tr("Import Bag") : tr("Import Table"));
  const bool is_draft = question.recipe.empty() || draft_.adopt(question.recipe);
  verdict_->setObjectName("verdict");
  verdict_->setAlignment(Qt::AlignTop);

  auto* const buttons = new QDialogButtonBox(QDialogButtonBox::Cancel);
  accept_ = buttons->addButton(tr("&Open"), QDialogButtonBox::AcceptRole);
  QPushButton* const save = buttons->addButton(tr("&Save Recipe…"), QDialogButtonBox::ActionRole);
  save->setToolTip(
      tr("Beside a log, a recipe file is used by itself, so it can be handed out with the data."));
  for (QPushButton* other : {save, buttons->button(QDialogButtonBox::Cancel)})
    other->setAutoDefault(false);  // Return never throws the choices away
  connect(buttons, &QDialogButtonBox::accepted, this, &QDialog::accept);
  connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
  connect(save, &QPushButton::clicked, this, &ImportDialog::save_requested);

  const QString advice = draft_.is_for_bag
                             ? tr("Choose the topics or the fields, and check the picture.")
                             : tr("Give each column a meaning and a unit, and check the picture.");
  auto* const result = new QVBoxLayout;
  result->addWidget(sketch_, 3);
  result->addWidget(make_scrolling(verdict_), 2);
  auto* const middle = new QHBoxLayout;
  middle->addWidget(make_choices(), 2);
  middle->addLayout(result, 1);
  auto* const layout = new QVBoxLayout(this);
  layout->addWidget(
      make_heading((draft_.is_for_bag ? tr("What should be used of %1?") : tr("How is %1 laid out?"))
                       .arg(to_qt(question.name))));
  layout->addWidget(make_paragraph(
      question.cause.empty() ? advice
                             : tr("Slamscope asks because %1. %2").arg(to_qt(question.cause), advice)));
  layout->addLayout(middle, 1);
  layout->addWidget(buttons);
  accept_->setDefault(true);

  connect(text_, &QPlainTextEdit::textChanged, this, &ImportDialog::follow_text);
  text_->setPlainText(to_qt(is_draft ? draft_.text() : question.recipe));
  if (!is_draft) tabs_->setCurrentWidget(text_);
  fit_to_screen(*this, {1180, 600});
}

QWidget* ImportDialog::make_choices() {
  if (!draft_.topics.empty()) {
    tabs_->addTab(topics_ = new TopicChooser(draft_.topics, draft_.clocks), tr("Topics"));
    connect(topics_, &TopicChooser::chosen, this, &ImportDialog::follow_choices);
  }
  for (const TablePreview& table : draft_.tables) {
    ColumnChooser* const chooser = choosers_.emplace_back(new ColumnChooser(table));
    tabs_->addTab(chooser,
                  to_qt(draft_.is_for_bag ? table.file.string() : name_of(table.file)).replace('&', "&&"));
    connect(chooser, &ColumnChooser::chosen, this, &ImportDialog::follow_choices);
  }
  text_->setAccessibleName(tr("Recipe"));
  text_->setFont(QFontDatabase::systemFont(QFontDatabase::FixedFont));
  text_->setTabChangesFocus(true);
  tabs_->addTab(text_, tr("Recipe"));
  tabs_->setTabToolTip(tabs_->count() - 1,
                       tr("The choices as text. Edit it for tagged rows, ticks, scans and more."));
  totals_->setChecked(draft_.totals);
  hold_->setChecked(draft_.hold);

  auto* const panel = new QWidget;
  auto* const layout = new QVBoxLayout(panel);
  layout->setContentsMargins(0, 0, 0, 0);
  layout->addWidget(tabs_, 1);
  for (QCheckBox* box : {totals_, hold_}) {
    layout->addWidget(box);
    connect(box, &QCheckBox::toggled, this, &ImportDialog::follow_choices);
  }
  return panel;
}

std::string ImportDialog::recipe() const { return text_->toPlainText().toStdString(); }

void ImportDialog::follow_choices() {
  for (std::size_t i = 0; i < choosers_.size(); ++i) draft_.tables[i].meanings = choosers_[i]->meanings();
  if (topics_ != nullptr) {
    draft_.topics = topics_->choices();
    draft_.clocks = topics_->clocks();
  }
  draft_.totals = totals_->isChecked();
  draft_.hold = hold_->isChecked();
  text_->setPlainText(to_qt(draft_.text()));
}

void ImportDialog::follow_text() {
  // The choosers would overwrite what was typed, so they rest until that is undone.
  const bool is_draft = recipe() == draft_.text();
  if (topics_ != nullptr) topics_->setEnabled(is_draft);
  std::set<Column> columns;
  for (std::size_t i = 0; i < choosers_.size(); ++i) {
    choosers_[i]->setEnabled(is_draft);
    columns.merge(columns_in(draft_.tables[i].meanings));
  }
  totals_->setVisible(is_draft && (columns.contains(Column::s_right) || columns.contains(Column::distance)));
  hold_->setVisible(is_draft && (columns.contains(Column::omega) || columns.contains(Column::steering)));
  lack_ = is_draft ? lack_in(draft_) : "";
  if (is_complete()) {
    accept_->setEnabled(true);
  } else {
    show_refusal(to_qt(lack_));
  }
  emit recipe_changed();
}

void ImportDialog::show_sketch(Sketch sketch) {
  verdict_->setText(without_remedies(to_qt(join(sketch.remarks, "\n\n"))));
  sketch_->set_sketch(std::move(sketch));
}

void ImportDialog::show_refusal(const QString& message) {
  verdict_->setText(without_remedies(message));
  sketch_->set_sketch({});
  accept_->setEnabled(false);
}

}  // namespace slamscope
