#include "widgets/teaching/check_panel.h"

#include <QGridLayout>
#include <QLabel>
#include <QPushButton>

#include "core/analysis/check.h"
#include "widgets/common/qt_text.h"
#include "widgets/inspector/panel_parts.h"
#include "widgets/tuning/job_bar.h"

namespace slamscope {

CheckPanel::CheckPanel(QWidget* parent)
    : QWidget(parent),
      headline_(make_heading()),
      explanation_(make_paragraph()),
      buttons_(new QWidget),
      bar_(new JobBar("choose_estimate", "Choose an estimate…")) {
  headline_->setObjectName("check_headline");
  explanation_->setObjectName("check_explanation");
  auto* grid = new QGridLayout(buttons_);
  grid->setContentsMargins({});
  const auto add = [&](const char* name, const char* text, void (CheckPanel::*signal)(), int place) {
    auto* button = new QPushButton(text);
    button->setObjectName(name);
    connect(button, &QPushButton::clicked, this, signal);
    grid->addWidget(button, place / 2, place % 2);
    return button;
  };
  jump_ = add("jump_to_gap", "Go to the gap", &CheckPanel::jump_requested, 0);
  reproduce_ = add("reproduce_estimate", "Reproduce it", &CheckPanel::reproduce_requested, 1);
  add("check_again", "Check again", &CheckPanel::repeat_requested, 2)
      ->setToolTip("Read the file again, and compare it with the current run");
  add("clear_estimate", "Clear", &CheckPanel::clear_requested, 3);

  auto* layout = new QVBoxLayout(this);
  layout->addWidget(headline_);
  layout->addWidget(explanation_);
  layout->addWidget(buttons_);
  layout->addWidget(bar_);
  clear();
}

void CheckPanel::clear() {
  headline_->setText("Check my filter");
  explanation_->setText("Ran your own EKF on this log? Bring its table of time, x, y, theta.");
  explanation_->setForegroundRole(QPalette::PlaceholderText);
  buttons_->hide();
}

void CheckPanel::show_result(const QString& file_name, const CheckResult& result) {
  QString headline = file_name + (result.agrees ? " agrees with ours" : " leaves ours");
  if (!result.agrees && result.first_divergent_frame)
    headline += QString(" at frame %1").arg(*result.first_divergent_frame);
  if (result.likely_mistake) headline += "\nLikely mistake: " + to_qt(*result.likely_mistake);
  headline_->setText(headline);
  explanation_->setText(to_qt(result.explanation));
  explanation_->setForegroundRole(QPalette::WindowText);

  QStringList settings;
  for (const auto& [name, value] : result.reproduced_by) settings << to_qt(name) + " = " + to_qt(value);
  reproduce_->setToolTip(settings.isEmpty() ? QString() : as_rich_text("Set " + settings.join(", ")));
  reproduce_->setEnabled(!settings.isEmpty());
  jump_->setEnabled(result.first_divergent_frame.has_value());
  buttons_->show();
}

}  // namespace slamscope
