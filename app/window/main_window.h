#pragma once

#include <QMainWindow>
#include <map>
#include <vector>

#include "app/common/feature.h"
#include "app/window/workbench.h"
#include "widgets/notices/message_view.h"

namespace slamscope {

class Timeline;

/// The window's frame: it holds the session and the main views, and lends them to its parts (parts.h) and to
/// the features. It reads and writes no settings; see attach_preferences().
class MainWindow : public QMainWindow, public Workbench, public RemedyTaker {
  Q_OBJECT

 public:
  explicit MainWindow(Features features);
  ~MainWindow() override;

  Session& session() override { return session_; }
  QMainWindow& window() override { return *this; }
  Workspaces& workspaces() override { return *workspaces_; }
  MapView& map() override { return *map_; }
  PlotStack& plots() override { return *plots_; }
  Documents& documents() override { return *documents_; }
  bool open(const OpenRequest& request) override;
  void add_file_handler(std::function<bool(const std::filesystem::path&)> handler) override {
    file_handlers_.push_back(std::move(handler));
  }
  void add_open_failure_handler(OpenFailureHandler handler) override {
    failure_handlers_.push_back(std::move(handler));
  }
  void add_remedy_handler(RemedyHandler handler) override {
    remedy_handlers_.insert(remedy_handlers_.begin(), std::move(handler));
  }
  void apply_remedy(const Remedy& remedy, const QWidget& from) override;
  void add_banner(Banner* banner) override;
  QAction* add_action(Menu which, const QString& text, const QKeySequence& shortcut,
                      const std::function<void()>& triggered) override;
  void trigger(const QString& name) override;
  void add_palette_source(PaletteSource source) override { palette_sources_.push_back(std::move(source)); }
  QToolBar& toolbar() override { return *toolbar_; }
  void set_timeline_marks(const QString& name, TimelineMarks marks) override;
  void set_stepper(std::function<bool(int direction)> stepper) override { stepper_ = std::move(stepper); }
  void set_pager(std::function<bool(int direction)> pager) override { pager_ = std::move(pager); }
  void show_message(const QString& text) override;
  void show_error(const QString& text) override;

  /// Menu::open is the top of the File menu, down to open_entries_end().
  [[nodiscard]] QMenu& menu(Menu which) { return *menus_.at(which); }
  [[nodiscard]] QAction* open_entries_end() { return open_entries_end_; }
  [[nodiscard]] Timeline& timeline() { return *timeline_; }
  [[nodiscard]] std::vector<PaletteEntry> palette_entries() const;
  /// Several at once, such as a log and its trace.
  void open_files(const QStringList& paths);
  /// Pauses, and steps forward (+1) or back (−1).
  void step(int direction);
  void turn_page(int direction);

 signals:
  /// The user has agreed to close it.
  void closing();

 protected:
  void closeEvent(QCloseEvent* event) override;
  void dragEnterEvent(QDragEnterEvent* event) override;
  void dropEvent(QDropEvent* event) override;

 private:
  void lay_out();
  void add_menus();
  void report_failed_open(const OpenRequest& request, const QString& message,
                          const std::exception_ptr& failure);

  Session session_;
  Workspaces* workspaces_ = nullptr;
  MapView* map_ = nullptr;
  Timeline* timeline_ = nullptr;
  PlotStack* plots_ = nullptr;
  QToolBar* toolbar_ = nullptr;
  Banner* error_banner_ = nullptr;
  Documents* documents_ = nullptr;
  std::map<Menu, QMenu*> menus_;
  QAction* open_entries_end_ = nullptr;
  std::vector<std::function<bool(const std::filesystem::path&)>> file_handlers_;
  std::vector<OpenFailureHandler> failure_handlers_;
  std::vector<RemedyHandler> remedy_handlers_;  ///< the newest first
  std::vector<PaletteSource> palette_sources_;
  std::optional<OpenRequest> failed_open_;  ///< that the error banner is about
  std::function<bool(int)> stepper_;
  std::function<bool(int)> pager_;
};

}  // namespace slamscope
