#include <QFileInfo>
#include <QMenu>
#include <QScreen>
#include <QSettings>

#include "app/common/user_settings.h"
#include "app/window/documents.h"
#include "app/window/main_window.h"
#include "app/window/parts.h"

namespace slamscope {
namespace {

void add_recent_files(MainWindow& window) {
  auto* menu = new QMenu("Open &Recent", &window);
  menu->setObjectName("recent");
  window.menu(Menu::file).insertMenu(window.menu(Menu::file).actions().value(1), menu);
  const auto fill = [menu, &window] {
    for (QAction* old : menu->actions()) {
      menu->removeAction(old);
      old->deleteLater();
    }
    for (const QString& path : recent_files()) {
      menu->addAction(QString(path).replace('&', "&&"), &window,
                      [&window, path] { window.open({.name = path.toStdString()}); });
    }
    menu->setEnabled(!menu->isEmpty());
  };
  fill();
  QObject::connect(&window.documents(), &Documents::located, menu, [fill, &window] {
    if (window.documents().location().isEmpty()) return;
    QStringList recent = recent_files();
    recent.prepend(QFileInfo(window.documents().location()).absoluteFilePath());
    recent.removeDuplicates();
    user_settings().setValue("recent", recent.mid(0, 10));
    fill();
  });
}

void remember_layout(MainWindow& window) {
  window.add_action(Menu::none, "Reset the Layout", {}, [&window] { window.workspaces().set_sizes({}); });
  const QSettings settings = user_settings();
  if (settings.value("dark").toBool() != theme().dark) set_theme(!theme().dark);
  if (!window.restoreGeometry(settings.value("geometry").toByteArray())) {
    // On a small screen, only the window manager knows how much its frame leaves.
    const QSize room = window.screen()->availableSize();
    window.resize(room * 0.9);
    if (room.width() < 1500 || room.height() < 850) window.setWindowState(Qt::WindowMaximized);
  }
  window.workspaces().set_sizes(settings.value("sizes").toList());

  QObject::connect(&window, &MainWindow::closing, &window, [&window] {
    window.findChild<QAction*>("presentation")->setChecked(false);
    QSettings kept = user_settings();
    kept.setValue("dark", theme().dark);
    kept.setValue("geometry", window.saveGeometry());
    kept.setValue("sizes", window.workspaces().sizes());
  });
}

}  // namespace

QStringList recent_files() { return user_settings().value("recent").toStringList(); }

void attach_preferences(MainWindow& window) {
  add_recent_files(window);
  remember_layout(window);
}

}  // namespace slamscope
