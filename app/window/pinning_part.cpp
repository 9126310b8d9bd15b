#include <QMenu>
#include <QToolBar>

#include "app/window/documents.h"
#include "app/window/main_window.h"
#include "app/window/parts.h"
#include "widgets/theme/icons.h"

namespace slamscope {
namespace {

void add_pin_actions(MainWindow& window) {
  Session& session = window.session();
  window.menu(Menu::view).addSeparator();
  QAction* pin = window.add_action(Menu::view, "Pi&n This Run", Qt::Key_P, [&session] { session.pin(); });
  QAction* unpin =
      window.add_action(Menu::view, "&Unpin", QKeySequence("Shift+P"), [&session] { session.unpin(); });
  QAction* button = window.toolbar().addAction(icon(Icon::pin), "Pin");
  button->setToolTip("Keep this run as a ghost, to compare the next with (P)");
  button->setCheckable(true);
  QObject::connect(button, &QAction::triggered, pin, [=](bool on) { (on ? pin : unpin)->trigger(); });
  window.toolbar().addSeparator();
  const auto show = [=, &session] {
    button->setChecked(session.pinned().run != nullptr);
    unpin->setEnabled(button->isChecked());
  };
  show();
  QObject::connect(&session, &Session::pinned_changed, button, show);
}

/// A run follows from its parameters, so those in which it differs are all that a file needs.
void keep_pinned_run(MainWindow& window) {
  Session& session = window.session();
  static const std::string prefix = "pinned.";
  const auto save = [&session](Assignments& view) {
    if (!session.pinned().run) return;
    view["pinned"] = "true";
    for (const auto& [name, value] :
         session.pinned().run->parameters().differences_from(session.parameters()))
      view[prefix + name] = value;
  };
  const auto restore = [&session](const Assignments& view) {
    Assignments changes;
    for (const auto& [key, value] : view) {
      if (key.starts_with(prefix)) changes[key.substr(prefix.size())] = value;
    }
    if (view.contains("pinned")) session.pin_with(changes);
  };
  window.documents().add_view_keeper({save, restore});
}

}  // namespace

void attach_pinning(MainWindow& window) {
  add_pin_actions(window);
  keep_pinned_run(window);
}

}  // namespace slamscope
