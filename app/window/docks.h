#pragma once

#include <QObject>
#include <QTimer>
#include <vector>

class QDockWidget;
class QMainWindow;
class QMenu;
class QTabBar;

namespace slamscope {

/// The window's side panels: their places, their menu entries and their tabs.
class Docks : public QObject {
 public:
  Docks(QMainWindow& window, QMenu& menu);

  QDockWidget* add(const QString& name, const QString& title, QWidget* content, Qt::DockWidgetArea area,
                   bool visible);

 private:
  void add_menu_entry(QDockWidget* dock);
  void tidy();
  void tidy_tabs(QTabBar* bar);
  [[nodiscard]] QDockWidget* current_dock(const QTabBar& bar) const;

  QMainWindow& window_;
  QMenu& menu_;
  std::vector<QDockWidget*> docks_;
  QTimer tidy_soon_;
};

}  // namespace slamscope
