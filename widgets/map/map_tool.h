#pragma once

#include <QString>
#include <functional>

#include "widgets/map/map_painter.h"

class QKeyEvent;

namespace slamscope {

/// Paints above the map's own layers, on screen and in exported pictures.
using MapOverlay = std::function<void(MapPainter&)>;

struct MapPointer {
  Point world = Point::Zero();
  double reach = 0;  ///< how near counts as a hit, at this zoom [m]
  Qt::MouseButton button = Qt::NoButton;
  Qt::MouseButtons buttons = Qt::NoButton;
  Qt::KeyboardModifiers modifiers = Qt::NoModifier;
};

/// A mode of the map, such as editing or driving. A handler returns whether it took the event; if not, the
/// map pans, zooms and selects as usual. The map repaints after every event.
class MapTool {
 public:
  virtual ~MapTool() = default;

  virtual bool press(const MapPointer& /*pointer*/) { return false; }
  /// Also with no button down.
  virtual bool move(const MapPointer& /*pointer*/) { return false; }
  virtual bool release(const MapPointer& /*pointer*/) { return false; }
  virtual bool double_click(const MapPointer& /*pointer*/) { return false; }

  /// Keys (Qt::Key) that come here instead of triggering the window's shortcuts, while the map has the focus.
  [[nodiscard]] virtual bool wants_key(int /*key*/) const { return false; }
  virtual void key_press(const QKeyEvent& /*event*/) {}
  virtual void key_release(const QKeyEvent& /*event*/) {}
  /// Keys that are down will not report their release.
  virtual void focus_lost() {}

  /// On screen only.
  virtual void paint(MapPainter& /*painter*/) {}
  /// One line of instructions, shown on the map.
  [[nodiscard]] virtual QString hint() const { return {}; }
  [[nodiscard]] virtual Qt::CursorShape cursor() const { return Qt::CrossCursor; }
  /// It is no longer the map's tool: Escape was pressed, or another took over.
  virtual void deactivated() {}
};

}  // namespace slamscope
