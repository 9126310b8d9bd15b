#include <QDockWidget>
#include <QMenu>

#include "app/window/main_window.h"
#include "app/window/parts.h"
#include "widgets/common/qt_text.h"
#include "widgets/parameters/parameter_panel.h"

namespace slamscope {

void attach_parameters(MainWindow& window) {
  Session& session = window.session();
  auto* panel = new ParameterPanel;
  QDockWidget* dock = window.add_dock("parameters", "Parameters", panel, Qt::LeftDockWidgetArea, true);
  const auto refresh = [panel, &session] {
    panel->show_parameters(session.parameters(), session.traits(), session.changes());
  };
  QObject::connect(&session, &Session::parameters_changed, panel, refresh);
  QObject::connect(
      panel, &ParameterPanel::edited, panel,
      [&window, &session, refresh](const std::string& name, const std::string& value, bool sliding) {
        window.show_error({});
        session.set_parameters({{name, value}}, {}, sliding ? to_qt(name) : QString());
        if (!sliding) refresh();  // puts back a value that was refused
      });
  QObject::connect(panel, &ParameterPanel::slide_ended, &session, &Session::end_gesture);
  QObject::connect(panel, &ParameterPanel::reset_requested, &session, &Session::reset_parameters);

  QAction* undo = session.undo_stack().createUndoAction(&window, "&Undo");
  QAction* redo = session.undo_stack().createRedoAction(&window, "&Redo");
  undo->setShortcut(QKeySequence("Ctrl+Z"));
  redo->setShortcuts({QKeySequence("Ctrl+Shift+Z"), QKeySequence("Ctrl+Y")});
  window.addActions({undo, redo});
  window.menu(Menu::edit).addActions({undo, redo});
  window.menu(Menu::edit).addSeparator();
  window.add_action(Menu::edit, "Re&set Parameters", QKeySequence("Ctrl+R"),
                    [&session] { session.reset_parameters(); });
  window.add_action(Menu::edit, "&Find a Parameter", QKeySequence("Ctrl+F"), [dock, panel] {
    dock->show();
    dock->raise();
    panel->focus_search();
  });
}

}  // namespace slamscope
