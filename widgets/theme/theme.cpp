#include "widgets/theme/theme.h"

#include <QApplication>
#include <QPalette>
#include <QPointer>
#include <QStyle>
#include <QToolTip>
#include <QWidget>
#include <array>
#include <utility>
#include <vector>

#include "core/association/decision.h"
#include "widgets/theme/flat_style.h"

namespace slamscope {
namespace {

// The data colours start from Okabe and Ito's palette, shifted for contrast with each canvas.
Theme light_theme() {
  return {.dark = false,
          .canvas = QColor(0xffffff),
          .panel = QColor(0xf3f5f8),
          .border = QColor(0xd3d9e0),
          .grid = QColor(0xebeef2),
          .text = QColor(0x1c2530),
          .muted = QColor(0x626e7c),
          .accent = QColor(0x0b6bcb),
          .warning = QColor(0xb86e00),
          .truth = QColor(0x39424e),
          .estimate = QColor(0xe68a00),
          .odometry = QColor(0xa3adb9),
          .pinned = QColor(0x0f8b99),
          .landmark = QColor(0x6a51c4),
          .gps = QColor(0x56b4e9),
          .smoothed = QColor(0x5f9a16),
          .selected = QColor(0xd6249f),
          .wrong = QColor(0x7a2a12),
          .matched = QColor(0x009e73),
          .fresh = QColor(0x0072d2),
          .discarded = QColor(0xd5381b)};
}

Theme dark_theme() {
  return {.dark = true,
          .canvas = QColor(0x12171e),
          .panel = QColor(0x1c232c),
          .border = QColor(0x364150),
          .grid = QColor(0x202833),
          .text = QColor(0xe4e9ef),
          .muted = QColor(0x96a3b3),
          .accent = QColor(0x4da3f7),
          .warning = QColor(0xf0c242),
          .truth = QColor(0xd5dce4),
          .estimate = QColor(0xffab2e),
          .odometry = QColor(0x667384),
          .pinned = QColor(0x3fd0dc),
          .landmark = QColor(0xab99f7),
          .gps = QColor(0x4f9cc4),
          .smoothed = QColor(0xb5e35a),
          .selected = QColor(0xff66cc),
          .wrong = QColor(0xffd9c2),
          .matched = QColor(0x2fd0a0),
          .fresh = QColor(0x4da8ff),
          .discarded = QColor(0xff6a4d)};
}

struct ThemeState {
  Theme current = light_theme();
  double base_point_size = 0;
  std::vector<std::pair<QPointer<QObject>, std::function<void()>>> followers;
};

ThemeState& theme_state() {
  static ThemeState state;
  return state;
}

QPalette palette_of(const Theme& t) {
  QPalette palette(t.panel, t.panel);
  for (const auto role :
       {QPalette::WindowText, QPalette::Text, QPalette::ButtonText, QPalette::ToolTipText}) {
    palette.setColor(role, t.text);
    palette.setColor(QPalette::Disabled, role, blend(t.text, t.panel, 0.6));
  }
  palette.setColor(QPalette::Base, t.canvas);
  palette.setColor(QPalette::AlternateBase, blend(t.canvas, t.panel, 0.6));
  palette.setColor(QPalette::Button, t.dark ? blend(t.panel, t.border, 0.45) : t.canvas);
  palette.setColor(QPalette::ToolTipBase, t.canvas);
  palette.setColor(QPalette::PlaceholderText, t.muted);
  palette.setColor(QPalette::Mid, t.border);
  palette.setColor(QPalette::Highlight, t.accent);
  palette.setColor(QPalette::HighlightedText, t.canvas);
  palette.setColor(QPalette::Link, t.accent);
  palette.setColor(QPalette::LinkVisited, t.accent);
  return palette;
}

}  // namespace

QColor Theme::of(Outcome outcome) const {
  return outcome == Outcome::matched ? matched : outcome == Outcome::fresh ? fresh : discarded;
}

QColor Theme::series(int index) const {
  const std::array colours{fresh, estimate, matched, warning, landmark, gps, discarded, muted};
  return colours[static_cast<std::size_t>(index) % colours.size()];
}

QPen Theme::pen(const QColor& colour, double width, Qt::PenStyle style) const {
  return {colour, width * scale, style, Qt::FlatCap, Qt::BevelJoin};
}

QFont Theme::font(double size, bool bold) const {
  QFont result = QApplication::font();
  result.setPointSizeF(result.pointSizeF() * size);
  result.setBold(bold);
  return result;
}

const Theme& theme() { return theme_state().current; }

void set_theme(bool dark, double scale) {
  ThemeState& state = theme_state();
  state.current = dark ? dark_theme() : light_theme();
  state.current.scale = scale;

  QFont font = QApplication::font();
  if (state.base_point_size == 0) state.base_point_size = font.pointSizeF() > 0 ? font.pointSizeF() : 9;
  font.setPointSizeF(state.base_point_size * scale);
  install_flat_style();
  QApplication::setFont(font);
  QApplication::setPalette(palette_of(state.current));
  QToolTip::setPalette(QApplication::palette());
  QToolTip::setFont(font);

  std::erase_if(state.followers, [](const auto& follower) { return follower.first.isNull(); });
  const auto followers = state.followers;  // restyling may add more
  for (const auto& [owner, restyle] : followers) {
    if (owner) restyle();
  }
  for (QWidget* widget : QApplication::allWidgets()) widget->update();
}

void follow_theme(QObject* owner, const std::function<void()>& restyle) {
  auto& followers = theme_state().followers;
  std::erase_if(followers, [](const auto& follower) { return follower.first.isNull(); });
  followers.emplace_back(owner, restyle);
  restyle();
}

QColor with_alpha(QColor colour, double alpha) {
  colour.setAlphaF(static_cast<float>(alpha));
  return colour;
}

QColor blend(const QColor& from, const QColor& to, double fraction) {
  const auto mix = [&](float a, float b) { return a + (b - a) * static_cast<float>(fraction); };
  return QColor::fromRgbF(mix(from.redF(), to.redF()), mix(from.greenF(), to.greenF()),
                          mix(from.blueF(), to.blueF()), mix(from.alphaF(), to.alphaF()));
}

}  // namespace slamscope
