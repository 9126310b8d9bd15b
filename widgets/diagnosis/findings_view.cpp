#include "widgets/diagnosis/findings_view.h"

#include <QLabel>
#include <QPushButton>
#include <QVBoxLayout>
#include <algorithm>
#include <utility>

#include "core/diagnosis/wording.h"
#include "core/parameters/text.h"
#include "widgets/common/disclosure.h"
#include "widgets/common/qt_text.h"
#include "widgets/diagnosis/drive_view.h"
#include "widgets/diagnosis/finding_card.h"
#include "widgets/inspector/panel_parts.h"
#include "widgets/notices/remedy.h"

namespace slamscope {

FindingsView::FindingsView(QWidget* parent)
    : QWidget(parent),
      headline_(make_paragraph()),
      outdated_(make_hint("Other parameters have changed since. Diagnose again to be sure.")),
      apply_all_(new QPushButton("Apply all")),
      card_column_(new QVBoxLayout),
      limits_(make_hint()),
      drive_(new DriveView) {
  setObjectName("findings");
  headline_->setObjectName("findings_headline");
  outdated_->setObjectName("findings_outdated");
  apply_all_->setObjectName("apply_findings");
  apply_all_->setToolTip("Applies the sure findings, and leaves the others");
  limits_->setObjectName("cannot_tell");
  auto* const report = new QPushButton("Save a report…");
  report->setObjectName("save_report");
  report->setToolTip("Saves all of this as one web page, for a colleague");

  auto* const buttons = new QHBoxLayout;
  buttons->addWidget(apply_all_);
  buttons->addWidget(report);
  auto* const folded = new QWidget;
  auto* const rest = new QVBoxLayout(folded);
  rest->setContentsMargins({});
  rest->addWidget(limits_);
  rest->addWidget(drive_);
  untested_ = new Disclosure("untested", "What this log cannot tell", folded);
  auto* const column = new QVBoxLayout(this);
  column->setContentsMargins(9, 0, 9, 9);
  column->addWidget(headline_);
  column->addWidget(outdated_);
  column->addLayout(buttons);
  column->addLayout(card_column_);
  column->addWidget(untested_);

  connect(apply_all_, &QPushButton::clicked, this,
          [this] { emit applied(report_.fixes(), "Apply all findings"); });
  connect(report, &QPushButton::clicked, this, &FindingsView::report_requested);
  hide();
}

void FindingsView::show_report(FaultReport report, const Parameters& diagnosed) {
  clear();
  report_ = std::move(report);
  diagnosed_ = diagnosed;
  for (std::size_t i = 0; i < report_.findings.size(); ++i) {
    FindingCard* const card = cards_.emplace_back(new FindingCard(report_.findings[i], this));
    card_column_->addWidget(card);
    connect(card, &FindingCard::chosen, this, [this, i] { choose(i); });
    connect(card, &FindingCard::apply_requested, this,
            [this, i] { emit applied(report_.findings[i].fix, "Apply a finding"); });
    connect(card, &FindingCard::copy_requested, this, [this, i] { emit copy_requested(i); });
    connect(card, &FindingCard::time_chosen, this, &FindingsView::time_chosen);
  }
  headline_->setText(without_remedies(to_qt(report_.headline())));
  limits_->setText(without_remedies(to_qt(join(report_.limits, "\n\n"))));
  untested_->setVisible(!report_.limits.empty() || !report_.untested.empty());
  apply_all_->setVisible(!report_.fixes().empty());
  if (!cards_.empty()) choose(0);
  follow(diagnosed);
  show();
}

void FindingsView::clear() {
  emit finding_chosen(nullptr);
  qDeleteAll(std::exchange(cards_, {}));
  report_ = {};
  hide();
}

void FindingsView::choose(std::size_t index) {
  for (std::size_t i = 0; i < cards_.size(); ++i) cards_[i]->set_chosen(i == index);
  emit finding_chosen(&report_.findings[index]);
}

void FindingsView::follow(const Parameters& now) {
  for (std::size_t i = 0; i < cards_.size(); ++i)
    cards_[i]->set_applied(faults::is_set(now, report_.findings[i].fix));
  Assignments offered;
  for (const Finding& finding : report_.findings) offered = overlay(offered, finding.fix);
  outdated_->setVisible(std::ranges::any_of(now.differences_from(diagnosed_), [&](const auto& change) {
    const Role role = parameter(change.first).role;
    return !offered.contains(change.first) && role != Role::simulator && role != Role::true_noise &&
           role != Role::debug;
  }));
  apply_all_->setEnabled(!faults::is_set(now, report_.fixes()));
}

}  // namespace slamscope
