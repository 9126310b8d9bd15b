#include "widgets/diagnosis/finding_card.h"

#include <QKeyEvent>
#include <QLabel>
#include <QPainter>
#include <QPushButton>
#include <QVBoxLayout>

#include "widgets/common/disclosure.h"
#include "widgets/common/qt_text.h"
#include "widgets/inspector/panel_parts.h"
#include "widgets/notices/message_view.h"
#include "widgets/parameters/parameter_display.h"
#include "widgets/theme/theme.h"

namespace slamscope {

FindingCard::FindingCard(const Finding& finding, QWidget* parent)
    : QWidget(parent), is_sure_(finding.sure), apply_(new QPushButton), body_(new QWidget) {
  setAccessibleName(to_qt(finding.headline()));
  setFocusPolicy(Qt::TabFocus);
  QLabel* const title = make_heading(to_qt(finding.headline()));
  title->setObjectName("finding_title");
  title->setTextInteractionFlags(Qt::NoTextInteraction);
  apply_->setObjectName("apply_finding");
  apply_->setToolTip(as_rich_text(settings_in_words(finding.fix)));
  auto* const top = new QHBoxLayout;
  top->addWidget(title, 1);
  top->addWidget(apply_, 0, Qt::AlignTop);

  auto* const text = new MessageView;
  text->setObjectName("finding_text");
  text->set_message(to_qt(finding.text));
  auto* const buttons = new QHBoxLayout;
  auto* const copy = new QPushButton("Copy for the robot");
  copy->setObjectName("copy_fix");
  copy->setToolTip("Copies the fix as text to paste into the robot's files");
  buttons->addWidget(copy);
  if (!finding.times.empty()) {
    auto* const go = new QPushButton("Go there");
    go->setObjectName("go_to_finding");
    connect(go, &QPushButton::clicked, this,
            [this, time = finding.times.front().low] { emit time_chosen(time); });
    buttons->addWidget(go);
  }
  buttons->addStretch();
  auto* const rest = new QVBoxLayout(body_);
  rest->setContentsMargins({});
  rest->addWidget(text);
  rest->addLayout(buttons);
  const QString details =
      (settings_in_words(finding.fix) + '\n' + without_remedies(to_qt(finding.details))).trimmed();
  if (!details.isEmpty()) rest->addWidget(new Disclosure("finding_details", "Details", make_hint(details)));

  auto* const column = new QVBoxLayout(this);
  column->setContentsMargins(12, 6, 6, 6);
  column->addLayout(top);
  column->addWidget(body_);
  apply_->setVisible(!finding.fix.empty());
  copy->setVisible(finding.sure);
  connect(apply_, &QPushButton::clicked, this, &FindingCard::chosen);
  connect(apply_, &QPushButton::clicked, this, &FindingCard::apply_requested);
  connect(copy, &QPushButton::clicked, this, &FindingCard::copy_requested);
  set_chosen(false);
}

void FindingCard::set_chosen(bool chosen) {
  body_->setVisible(chosen);
  setCursor(chosen ? Qt::ArrowCursor : Qt::PointingHandCursor);
  update();
}

void FindingCard::set_applied(bool applied) {
  apply_->setText(applied ? "✓ Applied" : is_sure_ ? "Apply" : "Try");
  apply_->setEnabled(!applied);
}

void FindingCard::paintEvent(QPaintEvent* /*event*/) {
  const Theme& t = theme();
  QPainter painter(this);
  painter.setRenderHint(QPainter::Antialiasing);
  painter.setPen(body_->isHidden() && !hasFocus() ? t.border : t.accent);
  painter.setBrush(t.canvas);
  painter.drawRoundedRect(QRectF(rect()).adjusted(0.5, 0.5, -0.5, -0.5), 5, 5);
  painter.fillRect(QRectF(4, 7, 3, height() - 14), is_sure_ ? t.discarded : t.odometry);
}

void FindingCard::keyPressEvent(QKeyEvent* event) {
  if (event->key() != Qt::Key_Return && event->key() != Qt::Key_Enter) return event->ignore();
  emit chosen();
}

void FindingCard::mousePressEvent(QMouseEvent* /*event*/) { emit chosen(); }

}  // namespace slamscope
