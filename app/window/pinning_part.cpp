
#include <QAction>

#include "app/window/documents.h"
#include "app/window/main_window.h"
#include "app/window/parts.h"

namespace slamscope {
namespace {

void add_pin_actions(MainWindow& window) {
  Session& session = window.session();
  window.add_action(Menu::tools, "&Pin This Run, to Compare", Qt::Key_P, [&session] { session.pin(); });
  QAction* unpin =
      window.add_action(Menu::none, "Unpin", QKeySequence("Shift+P"), [&session] { session.unpin(); });
  unpin->setEnabled(false);
  QObject::connect(&session, &Session::pinned_changed, unpin,
                   [unpin, &session] { unpin->setEnabled(session.pinned().run != nullptr); });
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
    view.contains("pinned") ? session.pin_with(changes) : session.unpin();
  };
  window.documents().add_view_keeper({save, restore});
}

}  // namespace

void attach_pinning(MainWindow& window) {
  add_pin_actions(window);
  keep_pinned_run(window);
}

}  // namespace slamscope
