#pragma once

#include <QKeySequence>
#include <QString>
#include <functional>

#include "app/session/session.h"
#include "app/window/workspaces.h"
#include "widgets/help/command_palette.h"
#include "widgets/map/map_tool.h"
#include "widgets/notices/remedy.h"
#include "widgets/timeline/timeline_marks.h"

class QAction;
class QMainWindow;
class QMenu;
class QToolBar;

namespace slamscope {

class Banner;
class Documents;
class MapView;
class ParameterEditor;

/// Where an action is listed. Every one is in the palette, and those of `none` are in no menu.
enum class Menu { open, file, exports, edit, view, tools, help, none };

/// The window, as a feature in another file sees it. A feature is one function, `void attach_x(Workbench&)`,
/// that main() hands to the window. It makes its objects children of window(); those are destroyed before
/// the session is.
class Workbench {
 public:
  virtual ~Workbench() = default;

  [[nodiscard]] virtual Session& session() = 0;
  [[nodiscard]] virtual QMainWindow& window() = 0;
  [[nodiscard]] virtual Workspaces& workspaces() = 0;
  [[nodiscard]] virtual MapView& map() = 0;
  [[nodiscard]] virtual PlotStack& plots() = 0;
  [[nodiscard]] virtual Documents& documents() = 0;

  /// Asks about unsaved work, then opens. False if the user would rather not.
  virtual bool open(const OpenRequest& request) = 0;
  /// Gets the first look at a file to open, and returns whether it took it. For files that are no source.
  virtual void add_file_handler(std::function<bool(const std::filesystem::path&)> handler) = 0;
  /// Gets the first look at a failed open, and returns whether it dealt with it.
  using OpenFailureHandler = std::function<bool(const OpenRequest&, const std::exception_ptr& failure)>;
  virtual void add_open_failure_handler(OpenFailureHandler handler) = 0;
  /// Likewise for the button of a message. `failed` is the open that the message is about, or else null. A
  /// remedy that nobody takes sets its values, or goes to their controls.
  using RemedyHandler = std::function<bool(const Remedy&, const OpenRequest* failed)>;
  virtual void add_remedy_handler(RemedyHandler handler) = 0;

  /// Above the map.
  virtual void add_banner(Banner* banner) = 0;

  /// The shortcut also works while presenting, where the menus are hidden. A test keeps shortcuts apart.
  virtual QAction* add_action(Menu which, const QString& text, const QKeySequence& shortcut,
                              const std::function<void()>& triggered) = 0;
  /// Triggers another feature's action, by its object name.
  virtual void trigger(const QString& name) = 0;
  /// Is asked for its entries each time that the palette opens.
  using PaletteSource = std::function<void(std::vector<PaletteEntry>&)>;
  virtual void add_palette_source(PaletteSource source) = 0;
  /// Additions go after the speed box.
  [[nodiscard]] virtual QToolBar& toolbar() = 0;

  /// Replaces the marks called `name`. See also Session::set_stop_frames().
  virtual void set_timeline_marks(const QString& name, TimelineMarks marks) = 0;
  /// Gets +1 or −1 for Right or Left, after play has paused. If it returns false, one frame is stepped.
  virtual void set_stepper(std::function<bool(int direction)> stepper) = 0;
  /// Likewise for PgDown or PgUp, which otherwise jump a fiftieth of the run.
  virtual void set_pager(std::function<bool(int direction)> pager) = 0;

  /// Plain text: a passing remark in the status bar, or an error above the map until it is dismissed.
  virtual void show_message(const QString& text) = 0;
  virtual void show_error(const QString& text) = 0;
};

/// Makes what the user does to an editor's rows into changes of the session's parameters. `refresh` shows
/// those in the editor.
void bind_parameters(Workbench& workbench, ParameterEditor& editor, const std::function<void()>& refresh);

}  // namespace slamscope
