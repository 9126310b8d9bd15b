#include <QFileDialog>
#include <QToolBar>
#include <QToolButton>

#include "app/window/documents.h"
#include "app/window/gallery.h"
#include "app/window/main_window.h"
#include "app/window/parts.h"
#include "widgets/common/qt_text.h"
#include "widgets/theme/icons.h"

namespace slamscope {

void attach_file_menu(MainWindow& window) {
  const auto folder = [&window] { return QFileInfo(window.documents().location()).path(); };
  QAction* open = window.add_action(Menu::open, "&Open…", QKeySequence::Open, [=, &window] {
    auto* const dialog = new QFileDialog(&window, "Open a log, a scenario, a trace or a lesson", folder());
    dialog->setFileMode(QFileDialog::ExistingFiles);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    QObject::connect(dialog, &QFileDialog::filesSelected, &window, &MainWindow::open_files,
                     Qt::QueuedConnection);
    dialog->open();
  });
  open->setObjectName("open");
  open->setShortcuts({QKeySequence("Ctrl+O"), QKeySequence("Ctrl+Shift+I")});
  open->setStatusTip(
      "Open or import a bag, a table, a scenario, a trace or a lesson. Any file of a folder's log opens all "
      "of it.");
  window.add_action(Menu::none, "Open a Folder…", QKeySequence("Ctrl+Shift+O"), [=, &window] {
    const QString path = QFileDialog::getExistingDirectory(&window, "Open a log folder", folder());
    if (!path.isEmpty()) window.open_files({path});
  });
  QAction* gallery = window.add_action(Menu::open, "Scenario &Gallery…", QKeySequence("Ctrl+G"), [&window] {
    auto* dialog = window.findChild<Gallery*>();
    if (dialog == nullptr) {
      dialog = new Gallery(&window);
      QObject::connect(dialog, &Gallery::chosen, &window,
                       [&window](const Scenario& scenario) { window.open({.scenario = scenario}); });
    }
    dialog->open();
  });
  window.add_palette_source([&window](std::vector<PaletteEntry>& entries) {
    for (const Scenario& scenario : builtin_scenarios())
      entries.push_back({to_qt(scenario.name), "scenario", to_qt(scenario.description),
                         [&window, &scenario] { window.open({.scenario = scenario}); }});
  });
  window.add_action(Menu::file, "&Save", QKeySequence::Save, [&window] { window.documents().save(); });
  window.add_action(Menu::file, "Save &As…", QKeySequence("Ctrl+Shift+S"),
                    [&window] { window.documents().save_as(); });

  gallery->setIcon(icon(Icon::gallery));
  gallery->setIconText("Scenarios");
  open->setIcon(icon(Icon::open));
  open->setIconText("Open");
  for (QAction* action : {open, gallery}) {
    window.toolbar().addAction(action);
    static_cast<QToolButton*>(window.toolbar().widgetForAction(action))
        ->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
  }
  window.toolbar().addSeparator();
}

}  // namespace slamscope
