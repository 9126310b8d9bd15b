#include "widgets/common/disclosure.h"

#include <QToolButton>
#include <QVBoxLayout>

#include "widgets/theme/icons.h"

namespace slamscope {

Disclosure::Disclosure(const QString& name, const QString& title, QWidget* content, QWidget* parent)
    : QWidget(parent), button_(new QToolButton), content_(content) {
  button_->setObjectName(name);
  button_->setText(title);
  button_->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
  button_->setAutoRaise(true);
  auto* const column = new QVBoxLayout(this);
  column->setContentsMargins({});
  column->setSpacing(2);
  column->addWidget(button_, 0, Qt::AlignLeft);
  column->addWidget(content);
  connect(button_, &QToolButton::clicked, this, [this] { set_open(content_->isHidden()); });
  set_open(false);
}

void Disclosure::set_title(const QString& title) { button_->setText(title); }

void Disclosure::set_open(bool open) {
  content_->setVisible(open);
  button_->setIcon(icon(open ? Icon::unfolded : Icon::folded));
}

}  // namespace slamscope
