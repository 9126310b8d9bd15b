#include "widgets/theme/icons.h"

#include <QIconEngine>
#include <QPainter>
#include <QPixmap>

#include "widgets/theme/theme.h"

namespace slamscope {
namespace {

/// On a canvas of 20 x 20.
void draw_icon(QPainter& painter, Icon which, const QColor& ink) {
  const auto outline = [&](const QPolygonF& points) { painter.drawPolyline(points); };
  const auto solid = [&](const QPolygonF& points) {
    painter.setBrush(ink);
    painter.drawPolygon(points);
  };
  painter.setPen(QPen(ink, 1.7, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
  if (which == Icon::back) painter.setTransform({-1, 0, 0, 1, 20, 0}, true);
  switch (which) {
    case Icon::back:
    case Icon::forward:
      return outline({{8, 5}, {13, 10}, {8, 15}});
    case Icon::play:
      return solid({{6, 3.5}, {16.5, 10}, {6, 16.5}});
    case Icon::pause:
      solid(QRectF(5.5, 4, 2, 12));
      return solid(QRectF(12.5, 4, 2, 12));
    case Icon::gallery:
      for (const double x : {3.5, 11.5}) {
        for (const double y : {3.5, 11.5}) painter.drawRoundedRect(QRectF(x, y, 5, 5), 1, 1);
      }
      return;
    case Icon::open:
      return outline({{3, 5}, {8, 5}, {10, 7}, {17, 7}, {17, 15.5}, {3, 15.5}, {3, 5}});
    case Icon::fit:
      for (int corner = 0; corner < 4; ++corner) {
        outline({{3.5, 7.5}, {3.5, 3.5}, {7.5, 3.5}});
        painter.setTransform({0, 1, -1, 0, 20, 0}, true);
      }
      return;
    case Icon::find:
      painter.drawEllipse(QPointF(8.5, 8.5), 5, 5);
      return outline({{12.5, 12.5}, {16.5, 16.5}});
    case Icon::reset:
      painter.drawArc(QRectF(4, 4, 12, 12), 150 * 16, -300 * 16);
      return outline({{4, 3.2}, {4.3, 7.3}, {8.3, 7}});
    case Icon::close:
      outline({{6, 6}, {14, 14}});
      return outline({{14, 6}, {6, 14}});
    case Icon::folded:
      return outline({{8, 6}, {12, 10}, {8, 14}});
    case Icon::unfolded:
      return outline({{6, 8}, {10, 12}, {14, 8}});
  }
}

class DrawnIcon : public QIconEngine {
 public:
  explicit DrawnIcon(Icon which) : which_(which) {}

  [[nodiscard]] QIconEngine* clone() const override { return new DrawnIcon(which_); }

  void paint(QPainter* painter, const QRect& rect, QIcon::Mode mode, QIcon::State /*state*/) override {
    const Theme& t = theme();
    const QColor ink = which_ == Icon::play || which_ == Icon::pause ? t.accent : blend(t.text, t.muted, 0.5);
    painter->save();
    painter->setRenderHint(QPainter::Antialiasing);
    painter->translate(rect.topLeft());
    painter->scale(rect.width() / 20.0, rect.height() / 20.0);
    painter->setBrush(Qt::NoBrush);
    draw_icon(*painter, which_, mode == QIcon::Disabled ? blend(t.border, t.muted, 0.3) : ink);
    painter->restore();
  }

  QPixmap pixmap(const QSize& size, QIcon::Mode mode, QIcon::State state) override {
    QPixmap result(size);
    result.fill(Qt::transparent);
    QPainter painter(&result);
    paint(&painter, result.rect(), mode, state);
    return result;
  }

 private:
  Icon which_;
};

}  // namespace

QIcon icon(Icon which) { return QIcon(new DrawnIcon(which)); }

}  // namespace slamscope
