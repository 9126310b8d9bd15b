#include "widgets/teaching/stage_panel.h"

#include <QLabel>
#include <QPushButton>
#include <QVBoxLayout>

#include "core/checking/report.h"
#include "core/parameters/text.h"
#include "widgets/common/disclosure.h"
#include "widgets/common/qt_text.h"
#include "widgets/inspector/panel_parts.h"
#include "widgets/notices/remedy.h"
#include "widgets/theme/theme.h"

namespace slamscope {

QString status_text(checking::StageStatus status) {
  using enum checking::StageStatus;
  return (status == right ? "✓ " : status == wrong ? "✗ " : "– ") + to_qt(name_of(status));
}

QColor status_colour(checking::StageStatus status) {
  using enum checking::StageStatus;
  return status == right ? theme().matched : status == wrong ? theme().discarded : theme().muted;
}

QString stage_title(checking::Stage stage) {
  const QString words = to_qt(info_of(stage).words);
  return words.left(1).toUpper() + words.mid(1);
}

StagePanel::StagePanel(QWidget* parent) : QWidget(parent), notes_(make_hint()) {
  setObjectName("stages");
  auto* layout = new QVBoxLayout(this);
  layout->setSpacing(2);
  QLabel* const title = make_heading("Your filter");
  follow_theme(title, [title] { title->setFont(theme().font(1.2, true)); });
  layout->addWidget(title);
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    const QString name = to_qt(info_of(checking::all_stages[i]).name);
    Row& row = rows_[i] = {make_heading(), make_paragraph(), new QPushButton("Go to its first fault")};
    row.status->setObjectName("status_" + name);
    row.status->setWordWrap(false);
    row.text->setObjectName("text_" + name);
    row.go->setObjectName("go_to_" + name);
    connect(row.go, &QPushButton::clicked, this, [this, i] { emit fault_chosen(i); });
    auto* heading = new QHBoxLayout;
    heading->addWidget(make_heading(stage_title(checking::all_stages[i])), 1);
    heading->addWidget(row.status);
    layout->addLayout(heading);
    layout->addWidget(row.text);
    layout->addWidget(row.go, 0, Qt::AlignLeft);
    layout->addSpacing(4);
  }
  layout->addWidget(new Disclosure("stage_details", "Details", notes_));
  follow_theme(this, [this] { colour_rows(); });
}

void StagePanel::colour_rows() {
  for (const Row& row : rows_) {
    QPalette colours;
    colours.setColor(QPalette::WindowText, status_colour(row.shown));
    row.status->setPalette(colours);
  }
}

void StagePanel::show_report(const checking::CheckReport& report) {
  std::vector<std::string> notes;
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    const checking::StageReport& stage = report.stages[i];
    const bool is_right = stage.status == checking::StageStatus::right;
    rows_[i].shown = stage.status;
    rows_[i].status->setText(status_text(stage.status));
    rows_[i].text->setText(without_remedies(to_qt(stage.text)));
    rows_[i].text->setForegroundRole(stage.first ? QPalette::WindowText : QPalette::PlaceholderText);
    rows_[i].text->setVisible(!is_right);
    rows_[i].go->setVisible(stage.first.has_value());
    const std::string more = (is_right ? stage.text + " " : "") + stage.details;
    if (!more.empty()) notes.push_back(stage_title(stage.stage).toStdString() + ": " + more);
  }
  colour_rows();
  if (!report.choices.empty()) notes.push_back("Your filter " + checking::in_a_list(report.choices) + ".");
  notes.insert(notes.end(), report.notes.begin(), report.notes.end());
  notes_->setText(without_remedies(to_qt(join(notes, "\n\n"))));
}

}  // namespace slamscope
