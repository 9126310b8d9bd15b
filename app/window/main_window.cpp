#include "app/window/main_window.h"

#include <QCloseEvent>
#include <QLayout>
#include <QMenuBar>
#include <QMimeData>
#include <QPointer>
#include <QStatusBar>
#include <QToolBar>
#include <algorithm>

#include "app/window/documents.h"
#include "app/window/parts.h"
#include "core/io/traces/trace_file.h"
#include "widgets/common/commit_typing.h"
#include "widgets/common/qt_text.h"
#include "widgets/map/map_view.h"
#include "widgets/notices/banner.h"
#include "widgets/plots/plot_stack.h"
#include "widgets/timeline/timeline.h"

// A static library's resources are only linked if something names them, from outside any namespace.
static void load_resources() {
  Q_INIT_RESOURCE(resources);
  Q_INIT_RESOURCE(manual);
}

namespace slamscope {

MainWindow::MainWindow(Features features) {
  load_resources();
  set_theme(theme().dark, theme().scale);
  setWindowIcon(QIcon(":/icons/slamscope.svg"));
  setAcceptDrops(true);
  lay_out();
  add_menus();
  documents_ = new Documents(*this);
  connect(&session_, &Session::open_failed, this, &MainWindow::report_failed_open);
  connect(&session_, &Session::error, this, &MainWindow::show_error);
  connect(&session_, &Session::source_changed, this, [this] { show_error({}); });

  for (const auto attach : {attach_workspace_switch, attach_file_menu, attach_reopening, attach_exports,
                            attach_parameters, attach_transport, attach_map, attach_pinning, attach_plots,
                            attach_status, attach_notices, attach_appearance, attach_keys}) {
    attach(*this);
  }
  for (const Feature attach : features) attach(*this);
  for (const auto attach : {attach_palette, attach_start_page, attach_help}) attach(*this);
  menu(Menu::file).addMenu(&menu(Menu::exports));
  menu(Menu::file).addSeparator();
  add_action(Menu::file, "&Quit", QKeySequence("Ctrl+Q"), [this] { close(); });

  resize(1366, 768);
  map_->setFocus();
}

MainWindow::~MainWindow() {
  // Features hold references to the session and to the views, so they go first, newest first.
  map_->set_tool(nullptr);
  session_.blockSignals(true);
  hide();
  const QList<QPointer<QObject>> parts(children().crbegin(), children().crend());
  for (const QPointer<QObject>& part : parts) {
    if (part != layout()) delete part.data();
  }
}

void MainWindow::lay_out() {
  map_ = new MapView;
  plots_ = new PlotStack;
  setCentralWidget(workspaces_ = new Workspaces(map_, plots_));
  error_banner_ = new Banner("error_banner", &Theme::discarded);
  workspaces_->add_banner(error_banner_, true);

  const auto add_bar = [this](const QString& name, Qt::ToolBarArea area) {
    auto* bar = new QToolBar(name, this);
    bar->setObjectName(name);
    bar->setMovable(false);
    bar->toggleViewAction()->setVisible(false);
    addToolBar(area, bar);
    return bar;
  };
  toolbar_ = add_bar("toolbar", Qt::TopToolBarArea);
  follow_theme(toolbar_, [this] { toolbar_->setIconSize(QSize(20, 20) * theme().scale); });
  timeline_ = new Timeline;
  timeline_->setFocusProxy(map_);  // a click takes the keys back from a number box
  timeline_->setFocusPolicy(Qt::ClickFocus);
  map_->setFocusPolicy(Qt::StrongFocus);  // which the line above passed on to it
  QToolBar* timeline_bar = add_bar("timeline_bar", Qt::BottomToolBarArea);
  timeline_bar->layout()->setContentsMargins({});
  timeline_bar->addWidget(timeline_);
}

void MainWindow::add_menus() {
  const std::map<Menu, const char*> titles{{Menu::file, "&File"},
                                           {Menu::edit, "&Edit"},
                                           {Menu::view, "&View"},
                                           {Menu::tools, "&Tools"},
                                           {Menu::help, "&Help"}};
  for (const auto& [which, title] : titles) menus_[which] = menuBar()->addMenu(title);
  menus_[Menu::open] = menus_[Menu::file];
  menus_[Menu::exports] = new QMenu("&Export", this);
  open_entries_end_ = menu(Menu::file).addSeparator();
}

QAction* MainWindow::add_action(Menu which, const QString& text, const QKeySequence& shortcut,
                                const std::function<void()>& triggered) {
  auto* const action = new QAction(text, this);
  if (which != Menu::none)
    menu(which).insertAction(which == Menu::open ? open_entries_end_ : nullptr, action);
  action->setShortcut(shortcut);
  if (!shortcut.isEmpty())
    action->setToolTip(action->toolTip() + " (" + shortcut.toString(QKeySequence::NativeText) + ")");
  connect(action, &QAction::triggered, this, [this] { commit_typing(*this); });
  if (triggered) connect(action, &QAction::triggered, this, triggered);
  addAction(action);
  return action;
}

void MainWindow::trigger(const QString& name) {
  if (auto* const action = findChild<QAction*>(name)) action->trigger();
}

std::vector<PaletteEntry> MainWindow::palette_entries() const {
  std::vector<PaletteEntry> entries;
  for (const PaletteSource& source : palette_sources_) source(entries);
  return entries;
}

void MainWindow::add_banner(Banner* banner) { workspaces_->add_banner(banner, false); }

void MainWindow::set_timeline_marks(const QString& name, TimelineMarks marks) {
  timeline_->set_marks(name, std::move(marks));
}

void MainWindow::show_message(const QString& text) { statusBar()->showMessage(text, 5000); }

void MainWindow::show_error(const QString& text) {
  failed_open_.reset();
  error_banner_->set_text(text);
}

void MainWindow::apply_remedy(const Remedy& remedy, const QWidget& from) {
  const std::optional<OpenRequest> failed = error_banner_->isAncestorOf(&from) ? failed_open_ : std::nullopt;
  for (const RemedyHandler& handler : remedy_handlers_) {
    if (handler(remedy, failed ? &*failed : nullptr)) return;
  }
}

void MainWindow::step(int direction) {
  session_.set_playing(false);
  if (stepper_ && stepper_(direction)) return;
  session_.seek(direction > 0 ? session_.frame() + 1 : std::max<std::size_t>(session_.frame(), 1) - 1);
}

void MainWindow::turn_page(int direction) {
  if (pager_ && pager_(direction)) return;
  const std::size_t stride = session_.frame_count() / 50 + 1;
  session_.seek(direction > 0 ? session_.frame() + stride
                              : session_.frame() - std::min(session_.frame(), stride));
}

bool MainWindow::open(const OpenRequest& request) {
  const auto takes_it = [&](const auto& handler) { return handler(request.name); };
  if (!request.scenario && std::ranges::any_of(file_handlers_, takes_it)) return true;
  if (!documents_->may_discard()) return false;
  session_.open(request);
  return true;
}

void MainWindow::open_files(const QStringList& paths) {
  const auto is_trace = [](const QString& path) { return traces::is_trace_file(path_from_qt(path)); };
  // Any file of a log opens the whole of it.
  const auto source = std::ranges::find_if_not(paths, is_trace);
  const auto trace = std::ranges::find_if(paths, is_trace);
  if (source != paths.end() && !open({.name = path_from_qt(*source)})) return;
  if (trace != paths.end()) open({.name = path_from_qt(*trace)});
}

void MainWindow::report_failed_open(const OpenRequest& request, const QString& message,
                                    const std::exception_ptr& failure) {
  for (const OpenFailureHandler& handler : failure_handlers_) {
    if (handler(request, failure)) return;
  }
  show_error(message);
  failed_open_ = request;
}

void MainWindow::closeEvent(QCloseEvent* event) {
  event->setAccepted(documents_->may_discard());
  if (event->isAccepted()) emit closing();
}

void MainWindow::dragEnterEvent(QDragEnterEvent* event) {
  if (event->mimeData()->urls().value(0).isLocalFile()) event->acceptProposedAction();
}

void MainWindow::dropEvent(QDropEvent* event) {
  // Afterwards, so that a question about unsaved work does not hold up the program that it was dragged from.
  QStringList paths;
  for (const QUrl& url : event->mimeData()->urls()) paths << url.toLocalFile();
  QTimer::singleShot(0, this, [this, paths] { open_files(paths); });
  event->acceptProposedAction();
}

}  // namespace slamscope
