#pragma once

#include <QMainWindow>
#include <map>
#include <vector>

#include "app/common/feature.h"
#include "app/window/workbench.h"

class QTabWidget;

namespace slamscope {

class Docks;
class Documents;
class MapView;
class Timeline;

/// The window's frame: it holds the session and the main views, and lends them to its parts (parts.h) and to
/// the features. It reads and writes no settings; see attach_preferences().
class MainWindow : public QMainWindow, public Workbench {
  Q_OBJECT

 public:
  explicit MainWindow(Features features);
  ~MainWindow() override;

  Session& session() override { return session_; }
  QMainWindow& window() override { return *this; }
  bool open(const OpenRequest& request) override;
  void add_open_failure_handler(OpenFailureHandler handler) override;
  QDockWidget* add_dock(const QString& name, const QString& title, QWidget* content, Qt::DockWidgetArea area,
                        bool visible) override;
  void add_plot_tab(const QString& title, QWidget* content) override;
  void show_plot_tab(QWidget* content) override;
  void add_banner(Banner* banner) override;
  QMenu& menu(Menu which) override { return *menus_.at(which); }
  QAction* add_action(Menu which, const QString& text, const QKeySequence& shortcut,
                      const std::function<void()>& triggered) override;
  QToolBar& toolbar() override { return *toolbar_; }
  void set_timeline_marks(const QString& name, TimelineMarks marks) override;
  void set_stepper(std::function<bool(int direction)> stepper) override { stepper_ = std::move(stepper); }
  void add_map_overlay(MapOverlay overlay) override;
  void name_overlay_path(const QString& label) override;
  void set_map_tool(MapTool* tool) override;
  void update_map() override;
  void show_layers(const std::string& keys) override;
  void show_message(const QString& text) override;
  void show_error(const QString& text) override;

  [[nodiscard]] MapView& map() { return *map_; }
  [[nodiscard]] Timeline& timeline() { return *timeline_; }
  [[nodiscard]] QTabWidget& plots() { return *plots_; }
  [[nodiscard]] Documents& documents() { return *documents_; }
  /// Pauses, and steps forward (+1) or back (−1).
  void step(int direction);

 signals:
  /// The user has agreed to close it.
  void closing();

 protected:
  bool event(QEvent* event) override;
  void closeEvent(QCloseEvent* event) override;
  void dragEnterEvent(QDragEnterEvent* event) override;
  void dropEvent(QDropEvent* event) override;

 private:
  void lay_out();
  void add_menus();
  void report_failed_open(const OpenRequest& request, const QString& message,
                          const std::exception_ptr& failure);
  [[nodiscard]] bool focus_wants(int key) const;

  Session session_;
  MapView* map_ = nullptr;
  Timeline* timeline_ = nullptr;
  QTabWidget* plots_ = nullptr;
  QToolBar* toolbar_ = nullptr;
  Banner* error_banner_ = nullptr;
  Documents* documents_ = nullptr;
  std::map<Menu, QMenu*> menus_;
  Docks* docks_ = nullptr;
  std::vector<OpenFailureHandler> failure_handlers_;
  std::function<bool(int)> stepper_;
  bool focus_by_mouse_ = false;
};

}  // namespace slamscope
