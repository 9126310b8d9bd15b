#pragma once

#include <QKeySequence>
#include <QString>
#include <functional>

#include "app/session/session.h"
#include "widgets/map/map_tool.h"
#include "widgets/timeline/timeline_marks.h"

class QAction;
class QDockWidget;
class QMainWindow;
class QMenu;
class QToolBar;
class QWidget;

namespace slamscope {

class Banner;

enum class Menu { file, edit, view, play, debug, world, tools, help };

/// The window, as a feature in another file sees it. A feature is one function, `void attach_x(Workbench&)`,
/// that main() hands to the window. It makes its objects children of window(); those are destroyed before
/// the session is.
///
/// Shortcuts that the window itself takes: Space, Left, Right, PgUp, PgDown, Home, End, [, ], +, -, F, L, P,
/// Shift+P, Escape, F11, Ctrl+O, Ctrl+Shift+O, Ctrl+G, Ctrl+S, Ctrl+Shift+S, Ctrl+E, Ctrl+Shift+E,
/// Ctrl+Alt+E, Ctrl+Z, Ctrl+Shift+Z, Ctrl+R, Ctrl+J, Ctrl+Shift+D, Ctrl+Q, Ctrl+/, Ctrl+0, and Ctrl+1 to 9
/// for the docks.
class Workbench {
 public:
  virtual ~Workbench() = default;

  [[nodiscard]] virtual Session& session() = 0;
  [[nodiscard]] virtual QMainWindow& window() = 0;

  /// Asks about unsaved work, then opens. False if the user would rather not.
  virtual bool open(const OpenRequest& request) = 0;
  /// Gets the first look at a failed open, and returns whether it dealt with it.
  using OpenFailureHandler = std::function<bool(const OpenRequest&, const std::exception_ptr& failure)>;
  virtual void add_open_failure_handler(OpenFailureHandler handler) = 0;

  /// Docks of one area share it as tabs. Each gets a View menu entry and a shortcut, and is remembered by
  /// `name`. Bring one forward with show() and raise(). At 1366x768 a side dock has about 330 x 600 pixels.
  virtual QDockWidget* add_dock(const QString& name, const QString& title, QWidget* content,
                                Qt::DockWidgetArea area, bool visible) = 0;
  /// A tab among the plots under the map, about 700 x 170 pixels. One that is or holds a QCustomPlot can be
  /// exported.
  virtual void add_plot_tab(const QString& title, QWidget* content) = 0;
  virtual void show_plot_tab(QWidget* content) = 0;

  /// Above the map.
  virtual void add_banner(Banner* banner) = 0;

  /// A menu with no entries is hidden. File entries land above Quit.
  [[nodiscard]] virtual QMenu& menu(Menu which) = 0;
  /// The shortcut also works in presentation mode, where the menus are hidden.
  virtual QAction* add_action(Menu which, const QString& text, const QKeySequence& shortcut,
                              const std::function<void()>& triggered) = 0;
  /// Additions go after the speed box. There is room for about 450 pixels in all.
  [[nodiscard]] virtual QToolBar& toolbar() = 0;

  /// Replaces the marks called `name`. See also Session::set_stop_frames().
  virtual void set_timeline_marks(const QString& name, TimelineMarks marks) = 0;
  /// Gets +1 or −1 for step forward or back, after play has paused. If it returns false, one frame is
  /// stepped.
  virtual void set_stepper(std::function<bool(int direction)> stepper) = 0;

  /// The map repaints whenever the session changes; for any other cause, call update_map().
  virtual void add_map_overlay(MapOverlay overlay) = 0;
  /// Gives the path that an overlay draws in the accent colour a row in the legend; empty takes it away.
  virtual void name_overlay_path(const QString& label) = 0;
  /// Null for none. The caller keeps the tool alive. The map takes the keyboard focus, and holds its view
  /// still.
  virtual void set_map_tool(MapTool* tool) = 0;
  virtual void update_map() = 0;
  /// Turns on the map's layers with these keys. Throws an InputError for an unknown one.
  virtual void show_layers(const std::string& keys) = 0;

  /// Plain text: a passing remark in the status bar, or an error above the map until it is dismissed.
  virtual void show_message(const QString& text) = 0;
  virtual void show_error(const QString& text) = 0;
};

}  // namespace slamscope
