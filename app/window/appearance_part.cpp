#include <QMenu>
#include <QMenuBar>
#include <QStatusBar>
#include <QToolBar>

#include "app/window/main_window.h"
#include "app/window/parts.h"
#include "widgets/map/map_view.h"

namespace slamscope {
namespace {

/// Full screen, large type and thick lines, and nothing but the map and its caption. A panel's shortcut
/// brings it back.
void add_presentation(MainWindow& window, QAction* present) {
  QObject::connect(present, &QAction::toggled, &window,
                   [&window, before = Qt::WindowStates()](bool on) mutable {
                     if (on) before = window.windowState();
                     for (QToolBar* bar : window.findChildren<QToolBar*>(Qt::FindDirectChildrenOnly))
                       bar->setVisible(!on);
                     window.menuBar()->setVisible(!on);
                     window.statusBar()->setVisible(!on);
                     if (on) window.workspaces().set_presenting(true);
                     set_theme(theme().dark, on ? presentation_scale : 1);
                     window.workspaces().set_presenting(on);
                     window.map().set_presenting(on);
                     window.map().setFocus();
                     window.setWindowState(on ? Qt::WindowFullScreen : before);
                   });
}

}  // namespace

void attach_appearance(MainWindow& window) {
  window.menu(Menu::view).addSeparator();
  QAction* dark = window.add_action(Menu::view, "&Dark Theme", QKeySequence("Ctrl+Shift+D"),
                                    [] { set_theme(!theme().dark, theme().scale); });
  dark->setCheckable(true);
  follow_theme(dark, [dark] { dark->setChecked(theme().dark); });

  QAction* present = window.add_action(Menu::view, "Pre&sent", Qt::Key_F11, nullptr);
  present->setObjectName("presentation");
  present->setCheckable(true);
  add_presentation(window, present);

  // Escape undoes the most local thing first.
  window.add_action(Menu::none, "&Cancel or Deselect", Qt::Key_Escape, [&window, present] {
    Session& session = window.session();
    if (window.map().tool() != nullptr) {
      window.map().set_tool(nullptr);
    } else if (session.computing()) {
      session.cancel();
    } else if (present->isChecked()) {
      present->setChecked(false);
    } else if (!window.map().hasFocus()) {
      window.map().setFocus();
    } else if (session.selected_landmark() != no_id) {
      session.select_landmark(no_id);
    } else {
      window.show_error({});
    }
  });
}

}  // namespace slamscope
