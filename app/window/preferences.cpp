#include <QDockWidget>
#include <QFileInfo>
#include <QMenu>
#include <QScreen>
#include <QSettings>
#include <QSplitter>

#include "app/common/user_settings.h"
#include "app/window/documents.h"
#include "app/window/main_window.h"
#include "app/window/parts.h"

namespace slamscope {
namespace {

void add_recent_files(MainWindow& window) {
  auto* menu = new QMenu("Open &Recent", &window);
  menu->setObjectName("recent");
  window.menu(Menu::file).insertMenu(window.findChild<QAction*>("after_open"), menu);
  const auto fill = [menu, &window] {
    for (QAction* old : menu->actions()) {
      menu->removeAction(old);
      old->deleteLater();
    }
    for (const QString& path : user_settings().value("recent").toStringList()) {
      menu->addAction(QString(path).replace('&', "&&"), &window,
                      [&window, path] { window.open({.name = path.toStdString()}); });
    }
    menu->setEnabled(!menu->isEmpty());
  };
  fill();
  QObject::connect(&window.documents(), &Documents::located, menu, [fill, &window] {
    if (window.documents().location().isEmpty()) return;
    QStringList recent = user_settings().value("recent").toStringList();
    recent.prepend(QFileInfo(window.documents().location()).absoluteFilePath());
    recent.removeDuplicates();
    user_settings().setValue("recent", recent.mid(0, 10));
    fill();
  });
}

void remember_layout(MainWindow& window) {
  auto* splitter = window.findChild<QSplitter*>("map_and_plots");
  window.add_action(Menu::view, "Reset the La&yout", {}, [&window, splitter, docks = window.saveState()] {
    window.restoreState(docks);
    splitter->widget(1)->show();
    splitter->setSizes({450, 180});
  });
  const QSettings settings = user_settings();
  if (settings.value("dark").toBool() != theme().dark) set_theme(!theme().dark);
  if (!window.restoreGeometry(settings.value("geometry").toByteArray())) {
    // On a small screen, only the window manager knows how much its frame leaves.
    const QSize room = window.screen()->availableSize();
    window.resize(room * 0.9);
    if (room.width() < 1500 || room.height() < 850) window.setWindowState(Qt::WindowMaximized);
  }
  if (!window.restoreState(settings.value("docks").toByteArray()) &&
      window.screen()->availableSize().width() < 1200) {
    // Too narrow for the map between two columns of panels.
    for (QDockWidget* dock : window.findChildren<QDockWidget*>()) {
      if (window.dockWidgetArea(dock) == Qt::RightDockWidgetArea) dock->hide();
    }
  }
  splitter->restoreState(settings.value("splitter").toByteArray());

  QObject::connect(&window, &MainWindow::closing, &window, [&window, splitter] {
    window.findChild<QAction*>("presentation")->setChecked(false);
    QSettings kept = user_settings();
    kept.setValue("dark", theme().dark);
    kept.setValue("geometry", window.saveGeometry());
    kept.setValue("docks", window.saveState());
    kept.setValue("splitter", splitter->saveState());
  });
}

}  // namespace

void attach_preferences(MainWindow& window) {
  add_recent_files(window);
  remember_layout(window);
}

}  // namespace slamscope
