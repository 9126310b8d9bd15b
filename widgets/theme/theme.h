#pragma once

#include <QColor>
#include <QFont>
#include <QPen>
#include <cstdint>
#include <functional>

class QObject;

namespace slamscope {

enum class Outcome : std::uint8_t;

/// Every colour and size that a view paints with. The hues stay apart for colour-blind viewers.
struct Theme {
  bool dark = false;
  double scale = 1;  ///< of type, lines and markers; above 1 in presentation mode

  QColor canvas;  ///< behind the map, plots and tables
  QColor panel;   ///< behind controls
  QColor border;
  QColor grid;
  QColor text;
  QColor muted;  ///< secondary text
  QColor accent;
  QColor warning;

  QColor truth;
  QColor estimate;
  QColor odometry;
  QColor pinned;
  QColor landmark;
  QColor gps;
  QColor smoothed;
  QColor selected;   ///< and what is correlated with it
  QColor wrong;      ///< a match that the true ids contradict; a triangle
  QColor matched;    ///< green; its marker is a dot
  QColor fresh;      ///< blue; a diamond
  QColor discarded;  ///< red; a cross

  [[nodiscard]] QColor of(Outcome outcome) const;
  /// For things that only need telling apart; the colours repeat.
  [[nodiscard]] QColor series(int index) const;
  /// `width` is in pixels before scaling.
  [[nodiscard]] QPen pen(const QColor& colour, double width = 1, Qt::PenStyle style = Qt::SolidLine) const;
  /// The application's font, which is already scaled, times `size`.
  [[nodiscard]] QFont font(double size = 1, bool bold = false) const;
};

inline constexpr double presentation_scale = 1.5;

/// The current theme. For the GUI thread only.
[[nodiscard]] const Theme& theme();

/// Restyles the whole application, and repaints every widget.
void set_theme(bool dark, double scale = 1);

/// Calls `restyle` now, and after each change of theme for as long as `owner` lives.
void follow_theme(QObject* owner, const std::function<void()>& restyle);

[[nodiscard]] QColor with_alpha(QColor colour, double alpha);
/// From `from` at 0 to `to` at 1.
[[nodiscard]] QColor blend(const QColor& from, const QColor& to, double fraction);

}  // namespace slamscope
