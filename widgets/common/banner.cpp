#include "widgets/common/banner.h"

#include <QHBoxLayout>
#include <QLabel>
#include <QPainter>
#include <QToolButton>

#include "widgets/theme/icons.h"

namespace slamscope {

Banner::Banner(const QString& name, QColor Theme::*tint, const QString& action, QWidget* parent)
    : QWidget(parent), tint_(tint), label_(new QLabel) {
  setObjectName(name);
  label_->setTextFormat(Qt::PlainText);
  label_->setTextInteractionFlags(Qt::TextSelectableByMouse);
  label_->setWordWrap(true);
  label_->setMinimumWidth(100);
  label_->setFocusPolicy(Qt::NoFocus);
  auto* layout = new QHBoxLayout(this);
  layout->setContentsMargins(12, 4, 6, 4);
  layout->addWidget(label_, 1);
  auto* button = static_cast<QToolButton*>(add_button(action.isEmpty() ? "Dismiss" : action));
  connect(button, &QToolButton::clicked, this, &Banner::pressed);
  if (action.isEmpty()) {
    button->setAutoRaise(true);
    button->setIcon(icon(Icon::close));
    connect(button, &QToolButton::clicked, this, [this] { set_text({}); });
  }
  hide();
}

QAbstractButton* Banner::add_button(const QString& text) {
  auto* button = new QToolButton;
  button->setText(text);
  layout()->addWidget(button);
  return button;
}

void Banner::set_text(const QString& text) {
  label_->setText(text);
  setVisible(!text.isEmpty());
  emit text_changed();
}

QString Banner::text() const { return label_->text(); }

void Banner::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  painter.fillRect(rect(), blend(theme().canvas, theme().*tint_, 0.16));
  painter.fillRect(QRect(0, 0, 4, height()), theme().*tint_);
}

}  // namespace slamscope
