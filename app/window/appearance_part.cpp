#include <QDockWidget>
#include <QMenu>
#include <QMenuBar>

#include "app/window/main_window.h"
#include "app/window/parts.h"
#include "widgets/map/map_view.h"

namespace slamscope {
namespace {

/// Full screen, large type and thick lines. Panels make room for the map; their shortcuts bring them back.
class Presentation : public QObject {
 public:
  explicit Presentation(MainWindow& window) : QObject(&window), window_(window) {}

  void set(bool on) {
    if (on) {
      layout_ = window_.saveState();
      state_ = window_.windowState();
      clear_panels();
    }
    set_theme(theme().dark, on ? presentation_scale : 1);
    window_.menuBar()->setVisible(!on);
    window_.setWindowState(on ? Qt::WindowFullScreen : state_);
    if (on) {
      window_.resizeDocks({window_.findChild<QDockWidget*>("parameters")}, {qRound(250 * presentation_scale)},
                          Qt::Horizontal);
      window_.show_message("F11 or Esc leaves the presentation");
    } else {
      window_.restoreState(layout_);
    }
  }

 private:
  /// A lesson that is being read stays, and so do the sliders that it speaks of.
  void clear_panels() {
    const auto* lessons = window_.findChild<QDockWidget*>("lessons");
    const bool teaching = lessons != nullptr && !lessons->visibleRegion().isEmpty();
    for (QDockWidget* dock : window_.findChildren<QDockWidget*>()) {
      dock->setVisible(dock == lessons ? teaching : dock->objectName() == "parameters");
    }
  }

  MainWindow& window_;
  QByteArray layout_;
  Qt::WindowStates state_;
};

}  // namespace

void attach_appearance(MainWindow& window) {
  window.menu(Menu::view).addSeparator();
  QAction* dark = window.add_action(Menu::view, "&Dark Theme", QKeySequence("Ctrl+Shift+D"),
                                    [] { set_theme(!theme().dark, theme().scale); });
  dark->setCheckable(true);
  follow_theme(dark, [dark] { dark->setChecked(theme().dark); });

  QAction* present = window.add_action(Menu::view, "Pre&sentation", Qt::Key_F11, nullptr);
  present->setObjectName("presentation");
  present->setCheckable(true);
  auto* presentation = new Presentation(window);
  QObject::connect(present, &QAction::toggled, presentation, &Presentation::set);

  // Escape undoes the most local thing first.
  window.add_action(Menu::edit, "&Cancel or Deselect", Qt::Key_Escape, [&window, present] {
    Session& session = window.session();
    if (window.map().tool() != nullptr) {
      window.set_map_tool(nullptr);
    } else if (session.computing()) {
      session.cancel();
    } else if (!window.map().hasFocus()) {
      window.map().setFocus();
    } else if (session.selected_landmark() != no_id) {
      session.select_landmark(no_id);
    } else {
      window.show_error({});
      present->setChecked(false);
    }
  });
}

}  // namespace slamscope
