#include <QFileDialog>
#include <QMenu>
#include <QToolBar>
#include <QToolButton>

#include "app/window/documents.h"
#include "app/window/gallery.h"
#include "app/window/main_window.h"
#include "app/window/parts.h"
#include "widgets/theme/icons.h"

namespace slamscope {

void attach_file_menu(MainWindow& window) {
  const auto folder = [&window] { return QFileInfo(window.documents().location()).path(); };
  const auto open_path = [&window](const QString& path) {
    if (!path.isEmpty()) window.open({.name = path.toStdString()});
  };
  QAction* gallery = window.add_action(Menu::file, "Scenario &Gallery…", QKeySequence("Ctrl+G"), [&window] {
    auto* dialog = window.findChild<Gallery*>();
    if (dialog == nullptr) {
      dialog = new Gallery(&window);
      QObject::connect(dialog, &Gallery::chosen, &window,
                       [&window](const Scenario& scenario) { window.open({.scenario = scenario}); });
    }
    dialog->open();
  });
  QAction* open = window.add_action(Menu::file, "&Open Log or Scenario…", QKeySequence::Open, [=, &window] {
    open_path(QFileDialog::getOpenFileName(&window, "Open a log or a scenario", folder()));
  });
  window.add_action(Menu::file, "Open Log &Folder…", QKeySequence("Ctrl+Shift+O"), [=, &window] {
    open_path(QFileDialog::getExistingDirectory(&window, "Open a log folder", folder()));
  });
  window.menu(Menu::file).addSeparator()->setObjectName("after_open");
  window.add_action(Menu::file, "&Save", QKeySequence::Save, [&window] { window.documents().save(); });
  window.add_action(Menu::file, "Save &As…", QKeySequence("Ctrl+Shift+S"),
                    [&window] { window.documents().save_as(); });
  window.menu(Menu::file).addSeparator();

  gallery->setIcon(icon(Icon::gallery));
  gallery->setIconText("Scenarios");
  open->setIcon(icon(Icon::open));
  open->setIconText("Open");
  for (QAction* action : {gallery, open}) {
    window.toolbar().addAction(action);
    static_cast<QToolButton*>(window.toolbar().widgetForAction(action))
        ->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
  }
  window.toolbar().addSeparator();
}

}  // namespace slamscope
