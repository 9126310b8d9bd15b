#include "widgets/notices/banner.h"

#include <QHBoxLayout>
#include <QPainter>
#include <QToolButton>

#include "widgets/notices/message_view.h"
#include "widgets/theme/icons.h"

namespace slamscope {

Banner::Banner(const QString& name, QColor Theme::*tint, const QString& action, QWidget* parent)
    : QWidget(parent), tint_(tint), message_(new MessageView(QBoxLayout::LeftToRight)) {
  setObjectName(name);
  auto* layout = new QHBoxLayout(this);
  layout->setContentsMargins(12, 4, 6, 4);
  layout->addWidget(message_, 1);
  auto* button = static_cast<QToolButton*>(add_button(action.isEmpty() ? "Dismiss" : action));
  connect(button, &QToolButton::clicked, this, &Banner::pressed);
  if (action.isEmpty()) {
    has_cross_ = true;
    button->setAutoRaise(true);
    button->setIcon(icon(Icon::close));
    connect(button, &QToolButton::clicked, this, [this] { set_text({}); });
  }
  hide();
}

QAbstractButton* Banner::add_button(const QString& text) {
  auto* button = new QToolButton;
  button->setText(text);
  static_cast<QBoxLayout*>(layout())->insertWidget(layout()->count() - (has_cross_ ? 1 : 0), button);
  return button;
}

void Banner::set_text(const QString& text) {
  message_->set_message(text);
  setVisible(!text.isEmpty());
}

QString Banner::text() const { return message_->text(); }

void Banner::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  painter.fillRect(rect(), blend(theme().canvas, theme().*tint_, 0.16));
  painter.fillRect(QRect(0, 0, 4, height()), theme().*tint_);
}

}  // namespace slamscope
