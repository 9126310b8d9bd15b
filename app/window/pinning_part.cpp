#include "app/window/documents.h"
#include "app/window/main_window.h"
#include "app/window/parts.h"

namespace slamscope {
namespace {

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

void attach_pinning(MainWindow& window) { keep_pinned_run(window); }

}  // namespace slamscope
