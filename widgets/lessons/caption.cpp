#include "widgets/lessons/caption.h"

#include <QAbstractTextDocumentLayout>
#include <QPainter>

#include "widgets/theme/theme.h"

namespace slamscope {

Caption::Caption(QWidget* parent) : QWidget(parent) {
  setObjectName("caption");
  setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
  document_.setDocumentMargin(10);
}

void Caption::set_words(const QString& title, const QString& aside, const QString& text) {
  document_.setHtml("<b>" + title.toHtmlEscaped() + "</b> &nbsp; <small style='color: " +
                    theme().muted.name() + "'>" + aside.toHtmlEscaped() + "</small><br>" + text);
  setAccessibleName(document_.toPlainText());
  fitted_to_ = {};
  update();
}

void Caption::paintEvent(QPaintEvent* /*event*/) {
  constexpr double largest_share = 0.16;  // of the height: room for a title and three lines
  constexpr int smallest_pixels = 8;
  for (int pixels = qRound(largest_share * height()); fitted_to_ != size(); --pixels) {
    QFont font = theme().font();
    font.setPixelSize(std::max(pixels, smallest_pixels));
    document_.setDefaultFont(font);
    document_.setTextWidth(width() - 12);
    if (document_.size().height() <= height() || pixels <= smallest_pixels) fitted_to_ = size();
  }
  QPainter painter(this);
  painter.translate(12, 0);
  QAbstractTextDocumentLayout::PaintContext context;
  context.palette.setColor(QPalette::Text, theme().text);
  document_.documentLayout()->draw(&painter, context);
}

}  // namespace slamscope
