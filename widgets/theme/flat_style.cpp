#include "widgets/theme/flat_style.h"

#include <QApplication>
#include <QPainter>
#include <QProxyStyle>
#include <QStyleOption>
#include <QTabBar>
#include <algorithm>

#include "widgets/theme/icons.h"
#include "widgets/theme/theme.h"

namespace slamscope {
namespace {

bool in_state(const QStyleOption& option, QStyle::State flags) { return (option.state & flags) != 0; }

bool has_key_focus(const QStyleOption& option) {
  return in_state(option, QStyle::State_HasFocus) && in_state(option, QStyle::State_KeyboardFocusChange);
}

void rounded_box(QPainter& painter, const QRectF& rect, const QColor& fill,
                 const QColor& edge = Qt::transparent) {
  painter.save();
  painter.setRenderHint(QPainter::Antialiasing);
  painter.setPen(edge.alpha() == 0 ? QPen(Qt::NoPen) : QPen(edge));
  painter.setBrush(fill);
  const double radius = std::min({4 * theme().scale, rect.height() / 2, rect.width() / 2});
  painter.drawRoundedRect(rect.adjusted(0.5, 0.5, -0.5, -0.5), radius, radius);
  painter.restore();
}

/// A few strokes, given in a square from −1 to 1.
void small_glyph(QPainter& painter, const QPointF& centre, QPolygonF points, const QColor& colour) {
  for (QPointF& point : points) point = centre + point * 3.5 * theme().scale;
  painter.save();
  painter.setRenderHint(QPainter::Antialiasing);
  painter.setPen(QPen(colour, 1.6 * theme().scale, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
  painter.drawPolyline(points);
  painter.restore();
}

void draw_button_face(QPainter& painter, const QStyleOption& option) {
  const Theme& t = theme();
  const double tint = in_state(option, QStyle::State_Sunken | QStyle::State_On) ? 0.2
                      : in_state(option, QStyle::State_MouseOver)               ? 0.07
                                                                                : 0;
  const auto* button = qstyleoption_cast<const QStyleOptionButton*>(&option);
  const bool is_default = button != nullptr && button->features.testFlag(QStyleOptionButton::DefaultButton);
  rounded_box(painter, option.rect, blend(option.palette.button().color(), t.accent, tint),
              has_key_focus(option) || is_default ? t.accent : t.border);
}

void draw_check_box(QPainter& painter, const QStyleOption& option) {
  const Theme& t = theme();
  const bool on = in_state(option, QStyle::State_On);
  const QColor ink = in_state(option, QStyle::State_Enabled) ? t.accent : t.border;
  rounded_box(painter, option.rect, on ? ink : t.canvas, on ? ink : blend(t.border, t.muted, 0.5));
  if (on)
    small_glyph(painter, QRectF(option.rect).center(), {{-0.9, 0.1}, {-0.3, 0.7}, {0.9, -0.7}}, t.canvas);
}

void draw_tab(QPainter& painter, const QStyleOptionTab& tab) {
  if (in_state(tab, QStyle::State_MouseOver)) painter.fillRect(tab.rect, with_alpha(theme().accent, 0.08));
  if (!in_state(tab, QStyle::State_Selected)) return;
  const int top = tab.shape == QTabBar::RoundedSouth ? tab.rect.top() : tab.rect.bottom() - 1;
  painter.fillRect(QRect(tab.rect.left() + 4, top, tab.rect.width() - 8, 2), theme().accent);
}

class FlatStyle : public QProxyStyle {
 public:
  FlatStyle() : QProxyStyle("Fusion") {}

  int pixelMetric(PixelMetric metric, const QStyleOption* option, const QWidget* widget) const override {
    const auto scaled = [](int pixels) { return qRound(pixels * theme().scale); };
    switch (metric) {
      case PM_ScrollBarExtent:
        return scaled(10);
      case PM_SliderThickness:
      case PM_SliderLength:
      case PM_IndicatorWidth:
      case PM_IndicatorHeight:
        return scaled(14);
      case PM_SplitterWidth:
        return 5;
      case PM_TabBarTabHSpace:
        return scaled(16);
      case PM_TabBarTabVSpace:
        return scaled(10);
      default:
        return QProxyStyle::pixelMetric(metric, option, widget);
    }
  }

  int styleHint(StyleHint hint, const QStyleOption* option, const QWidget* widget,
                QStyleHintReturn* data) const override {
    switch (hint) {
      case SH_Slider_AbsoluteSetButtons:
        return Qt::LeftButton;
      case SH_ComboBox_Popup:
      case SH_DialogButtonBox_ButtonsHaveIcons:
      case SH_EtchDisabledText:
        return 0;
      default:
        return QProxyStyle::styleHint(hint, option, widget, data);
    }
  }

  QIcon standardIcon(StandardPixmap which, const QStyleOption* option, const QWidget* widget) const override {
    return which == SP_LineEditClearButton ? icon(Icon::close)
                                           : QProxyStyle::standardIcon(which, option, widget);
  }

  void drawPrimitive(PrimitiveElement element, const QStyleOption* option, QPainter* painter,
                     const QWidget* widget) const override {
    const Theme& t = theme();
    switch (element) {
      case PE_PanelButtonCommand:
        return draw_button_face(*painter, *option);
      case PE_PanelButtonTool:
        if (!in_state(*option, State_AutoRaise)) return draw_button_face(*painter, *option);
        if (!in_state(*option, State_Sunken | State_On | State_MouseOver)) return;
        return rounded_box(*painter, option->rect,
                           with_alpha(t.accent, in_state(*option, State_Sunken | State_On) ? 0.22 : 0.1));
      case PE_FrameLineEdit:
        return rounded_box(*painter, option->rect, Qt::transparent,
                           in_state(*option, State_HasFocus) ? t.accent : t.border);
      case PE_IndicatorCheckBox:
        return draw_check_box(*painter, *option);
      case PE_Frame:
        painter->setPen(t.border);
        return painter->drawRect(option->rect.adjusted(0, 0, -1, -1));
      case PE_FrameTabWidget:
      case PE_PanelScrollAreaCorner:
      case PE_FrameTabBarBase:
      case PE_FrameStatusBarItem:
        return;
      default:
        QProxyStyle::drawPrimitive(element, option, painter, widget);
    }
  }

  void drawControl(ControlElement element, const QStyleOption* option, QPainter* painter,
                   const QWidget* widget) const override {
    if (element == CE_ToolBar || element == CE_MenuBarEmptyArea) {
      painter->fillRect(option->rect, theme().panel);
      painter->fillRect(QRect(option->rect.bottomLeft(), QSize(option->rect.width(), 1)),
                        blend(theme().panel, theme().border, 0.7));
    } else if (element == CE_HeaderSection || element == CE_HeaderEmptyArea) {
      painter->fillRect(option->rect, theme().border);
      painter->fillRect(option->rect.adjusted(0, 0, 0, -1), theme().panel);
    } else if (element == CE_ProgressBarGroove) {
      rounded_box(*painter, option->rect, theme().border);
    } else if (const auto* bar = qstyleoption_cast<const QStyleOptionProgressBar*>(option);
               bar != nullptr && element == CE_ProgressBarContents && bar->maximum > bar->minimum) {
      QRectF done = bar->rect;
      done.setWidth(done.width() * std::max(0, bar->progress - bar->minimum) / (bar->maximum - bar->minimum));
      rounded_box(*painter, done, blend(theme().accent, theme().canvas, bar->textVisible ? 0.5 : 0));
    } else if (element == CE_Splitter) {
      draw_divider(*painter, option->rect);
    } else if (const auto* tab = qstyleoption_cast<const QStyleOptionTab*>(option);
               tab != nullptr && element == CE_TabBarTabShape) {
      draw_tab(*painter, *tab);
    } else {
      QProxyStyle::drawControl(element, option, painter, widget);
    }
  }

  QRect subControlRect(ComplexControl control, const QStyleOptionComplex* option, SubControl part,
                       const QWidget* widget) const override {
    const auto* slider = qstyleoption_cast<const QStyleOptionSlider*>(option);
    if (control != CC_Slider || slider == nullptr || slider->orientation != Qt::Horizontal ||
        part != SC_SliderHandle) {
      return QProxyStyle::subControlRect(control, option, part, widget);
    }
    const int size = pixelMetric(PM_SliderLength, option, widget);
    const int left = sliderPositionFromValue(slider->minimum, slider->maximum, slider->sliderPosition,
                                             option->rect.width() - size, slider->upsideDown);
    return {left, (option->rect.height() - size) / 2, size, size};
  }

  void drawComplexControl(ComplexControl control, const QStyleOptionComplex* option, QPainter* painter,
                          const QWidget* widget) const override {
    const Theme& t = theme();
    if (control == CC_Slider && in_state(*option, State_Horizontal)) {
      draw_slider(*painter, *option, subControlRect(control, option, SC_SliderHandle, widget));
    } else if (control == CC_ScrollBar) {
      painter->fillRect(option->rect, t.panel);
      rounded_box(*painter,
                  subControlRect(control, option, SC_ScrollBarSlider, widget).adjusted(1, 1, -1, -1),
                  blend(t.border, t.muted, in_state(*option, State_MouseOver) ? 0.6 : 0.2));
    } else if (control == CC_ComboBox) {
      draw_button_face(*painter, *option);
      small_glyph(*painter, QRectF(subControlRect(control, option, SC_ComboBoxArrow, widget)).center(),
                  {{-1, -0.5}, {0, 0.5}, {1, -0.5}}, t.muted);
    } else {
      QProxyStyle::drawComplexControl(control, option, painter, widget);
    }
  }

 private:
  static void draw_divider(QPainter& painter, const QRect& rect) {
    painter.fillRect(rect.width() < rect.height() ? QRect(rect.center().x(), rect.top(), 1, rect.height())
                                                  : QRect(rect.left(), rect.center().y(), rect.width(), 1),
                     theme().border);
  }

  static void draw_slider(QPainter& painter, const QStyleOption& option, const QRectF& handle) {
    const Theme& t = theme();
    const QColor ink = in_state(option, State_Enabled) ? t.accent : t.border;
    QRectF groove(1, handle.center().y() - 2 * t.scale, option.rect.width() - 2, 4 * t.scale);
    rounded_box(painter, groove, t.border);
    groove.setRight(handle.center().x());
    rounded_box(painter, groove, ink);
    painter.save();
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setPen(t.pen(ink, 2));
    painter.setBrush(in_state(option, State_HasFocus | State_Sunken) ? ink : t.canvas);
    painter.drawEllipse(handle.center(), 5.3 * t.scale, 5.3 * t.scale);
    painter.restore();
  }
};

}  // namespace

void install_flat_style() {
  if (dynamic_cast<FlatStyle*>(QApplication::style()) == nullptr) QApplication::setStyle(new FlatStyle);
}

}  // namespace slamscope
