#include <QMenu>

#include "app/window/main_window.h"
#include "app/window/parts.h"
#include "core/parameters/stream_parameters.h"
#include "widgets/common/qt_text.h"
#include "widgets/parameters/parameter_display.h"
#include "widgets/parameters/parameter_panel.h"

namespace slamscope {
namespace {

void add_edit_actions(MainWindow& window, ParameterPanel* panel) {
  Session& session = window.session();
  QAction* undo = session.undo_stack().createUndoAction(&window, "&Undo");
  QAction* redo = session.undo_stack().createRedoAction(&window, "&Redo");
  undo->setShortcut(QKeySequence("Ctrl+Z"));
  redo->setShortcuts({QKeySequence("Ctrl+Shift+Z"), QKeySequence("Ctrl+Y")});
  window.addActions({undo, redo});
  window.menu(Menu::edit).addActions({undo, redo});
  window.add_action(Menu::edit, "Re&set Parameters", QKeySequence("Ctrl+R"),
                    [&session] { session.reset_parameters(); });
  window.menu(Menu::edit).addSeparator();
  window.add_action(Menu::none, "Show or Hide the Sliders", QKeySequence("Ctrl+1"),
                    [&window, panel] { window.workspaces().toggle(panel); });
  window.add_action(Menu::none, "Search All Parameters", QKeySequence("Ctrl+F"), [&window, panel] {
    window.workspaces().reveal(panel);
    panel->focus_search();
  });
}

}  // namespace

void bind_parameters(Workbench& workbench, ParameterEditor& editor, const std::function<void()>& refresh) {
  Session& session = workbench.session();
  QObject::connect(&session, &Session::parameters_changed, &editor, refresh);
  QObject::connect(
      &editor, &ParameterEditor::edited, &editor,
      [&workbench, &session, refresh](const std::string& name, const std::string& value, bool sliding) {
        workbench.show_error({});
        session.set_parameters({{name, value}}, {}, sliding ? to_qt(name) : QString());
        if (!sliding) refresh();  // puts back a value that was refused
      });
  QObject::connect(&editor, &ParameterEditor::slide_ended, &session, &Session::end_gesture);
  QObject::connect(&editor, &ParameterEditor::reset_requested, &session, &Session::reset_parameters);
}

void attach_parameters(MainWindow& window) {
  Session& session = window.session();
  auto* panel = new ParameterPanel;
  window.workspaces().add_panel(Workspace::tune, Side::left, panel, 1);
  bind_parameters(window, *panel, [panel, &session] {
    panel->show_parameters(session.parameters(), session.traits(), session.changes());
  });
  QObject::connect(&session, &Session::source_changed, panel, &ParameterPanel::forget_picks);
  add_edit_actions(window, panel);

  const auto point_at = [&window, panel](const std::vector<std::string>& names) {
    window.workspaces().reveal(panel);
    panel->point_at(names);
    const Session& now = window.session();
    if (!now.parameters().applies(parameter(names.front()), now.traits()))
      window.show_message("“" + full_label(parameter(names.front())) +
                          "” has no effect with the present settings.");
  };
  window.add_remedy_handler([&session, point_at](const Remedy& remedy, const OpenRequest* /*failed*/) {
    remedy.values.empty() ? point_at(remedy.parameters) : void(session.set_parameters(remedy.values));
    return true;
  });
  window.add_palette_source([&window, &session, panel](std::vector<PaletteEntry>& entries) {
    for (const ParameterSpec* spec : parameters_for(session.traits())) {
      const bool is_available =
          session.run() &&
          (spec->role == Role::import ? session.source()->recorded != nullptr
                                      : session.parameters().applies(*spec, session.traits()));
      entries.push_back({full_label(*spec), to_qt(spec->name), "parameter " + to_qt(spec->help),
                         [&window, panel, spec] {
                           window.apply_remedy({{spec->name}, {}}, *panel);
                         },
                         is_available});
    }
  });
}

}  // namespace slamscope
