#include "widgets/notices/message_view.h"

#include <QLabel>
#include <QToolButton>
#include <set>
#include <utility>

#include "widgets/common/qt_text.h"
#include "widgets/inspector/panel_parts.h"

namespace slamscope {

MessageView::MessageView(QBoxLayout::Direction direction, QWidget* parent)
    : QWidget(parent), label_(make_paragraph()), layout_(new QBoxLayout(direction, this)) {
  label_->setFocusPolicy(Qt::NoFocus);
  layout_->setContentsMargins({});
  layout_->setSpacing(4);
  layout_->addWidget(label_, direction == QBoxLayout::LeftToRight ? 1 : 0);
}

void MessageView::set_message(const QString& message) {
  if (std::exchange(message_, message) == message) return;
  label_->setText(without_remedies(message));
  for (QToolButton* old : findChildren<QToolButton*>()) {
    old->hide();
    old->deleteLater();  // this may be called from its click
  }
  std::set<QString> labels;
  for (const Remedy& remedy : remedies_in(message)) {
    if (!labels.insert(remedy.label()).second) continue;
    auto* const button = new QToolButton;
    button->setObjectName("remedy_" + to_qt(remedy.parameters.front()));
    button->setText(remedy.label().replace('&', "&&"));
    layout_->addWidget(button, 0, Qt::AlignLeft);
    connect(button, &QToolButton::clicked, this, [this, remedy] {
      if (auto* const taker = dynamic_cast<RemedyTaker*>(window())) taker->apply_remedy(remedy, *this);
    });
  }
}

QString MessageView::text() const { return label_->text(); }

}  // namespace slamscope
