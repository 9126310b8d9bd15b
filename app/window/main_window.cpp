#include "app/window/main_window.h"

#include <QAbstractButton>
#include <QAbstractScrollArea>
#include <QAbstractSlider>
#include <QApplication>
#include <QCloseEvent>
#include <QComboBox>
#include <QMenuBar>
#include <QMimeData>
#include <QPointer>
#include <QSplitter>
#include <QStatusBar>
#include <QTabBar>
#include <QTabWidget>
#include <QToolBar>
#include <QVBoxLayout>
#include <algorithm>

#include "app/window/docks.h"
#include "app/window/documents.h"
#include "app/window/parts.h"
#include "widgets/common/banner.h"
#include "widgets/common/commit_typing.h"
#include "widgets/common/qt_text.h"
#include "widgets/map/map_view.h"
#include "widgets/timeline/timeline.h"

// A static library's resources are only linked if something names them, from outside any namespace.
static void load_resources() { Q_INIT_RESOURCE(resources); }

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
  connect(qApp, &QApplication::focusChanged, this,
          [this] { focus_by_mouse_ = QApplication::mouseButtons() != Qt::NoButton; });

  for (const auto attach :
       {attach_file_menu, attach_reopening, attach_exports, attach_parameters, attach_transport, attach_map,
        attach_pinning, attach_plots, attach_status, attach_appearance}) {
    attach(*this);
  }
  for (const Feature attach : features) attach(*this);
  attach_scan(*this);
  attach_help(*this);
  menu(Menu::file).addSeparator();
  add_action(Menu::file, "&Quit", QKeySequence("Ctrl+Q"), [this] { close(); });
  for (const auto& entry : menus_) entry.second->menuAction()->setVisible(!entry.second->isEmpty());
  resize(1366, 768);
  map_->setFocus();
}

MainWindow::~MainWindow() {
  // Features hold references to the session and to the views, so they go first, newest first.
  qApp->disconnect(this);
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
  plots_ = new QTabWidget;
  plots_->setObjectName("plots");
  plots_->setDocumentMode(true);
  auto* splitter = new QSplitter(Qt::Vertical);
  splitter->setObjectName("map_and_plots");
  splitter->addWidget(map_);
  splitter->addWidget(plots_);
  splitter->setStretchFactor(0, 5);
  splitter->setStretchFactor(1, 1);
  splitter->setChildrenCollapsible(false);
  splitter->setSizes({450, 180});

  setCentralWidget(new QWidget);
  auto* column = new QVBoxLayout(centralWidget());
  column->setContentsMargins({});
  column->setSpacing(0);
  column->addWidget(splitter, 1);
  error_banner_ = new Banner("error_banner", &Theme::discarded);
  add_banner(error_banner_);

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
  const std::map<Menu, const char*> titles{
      {Menu::file, "&File"},   {Menu::edit, "&Edit"},   {Menu::view, "&View"},   {Menu::play, "&Play"},
      {Menu::debug, "&Debug"}, {Menu::world, "&World"}, {Menu::tools, "&Tools"}, {Menu::help, "&Help"}};
  for (const auto& [which, title] : titles) menus_[which] = menuBar()->addMenu(title);
  QMenu* panels = menu(Menu::view).addMenu("&Panels");
  docks_ = new Docks(*this, *panels);
  QAction* plots = panels->addAction("Plots", QKeySequence("Ctrl+0"), this,
                                     [this] { plots_->setVisible(plots_->isHidden()); });
  plots->setCheckable(true);
  addAction(plots);
  connect(panels, &QMenu::aboutToShow, this, [this, plots] { plots->setChecked(!plots_->isHidden()); });
}

QAction* MainWindow::add_action(Menu which, const QString& text, const QKeySequence& shortcut,
                                const std::function<void()>& triggered) {
  QAction* action = menu(which).addAction(text);
  action->setShortcut(shortcut);
  if (!shortcut.isEmpty())
    action->setToolTip(action->toolTip() + " (" + shortcut.toString(QKeySequence::NativeText) + ")");
  connect(action, &QAction::triggered, this, [this] { commit_typing(*this); });
  if (triggered) connect(action, &QAction::triggered, this, triggered);
  addAction(action);
  return action;
}

QDockWidget* MainWindow::add_dock(const QString& name, const QString& title, QWidget* content,
                                  Qt::DockWidgetArea area, bool visible) {
  return docks_->add(name, title, content, area, visible);
}

void MainWindow::add_plot_tab(const QString& title, QWidget* content) { plots_->addTab(content, title); }

void MainWindow::show_plot_tab(QWidget* content) {
  plots_->show();
  plots_->setCurrentWidget(content);
}

void MainWindow::add_banner(Banner* banner) {
  auto* column = static_cast<QVBoxLayout*>(centralWidget()->layout());
  column->insertWidget(column->count() - 1, banner);
}

void MainWindow::set_timeline_marks(const QString& name, TimelineMarks marks) {
  timeline_->set_marks(name, std::move(marks));
}
void MainWindow::add_map_overlay(MapOverlay overlay) { map_->add_overlay(std::move(overlay)); }
void MainWindow::name_overlay_path(const QString& label) { map_->name_overlay_path(label); }
void MainWindow::set_map_tool(MapTool* tool) { map_->set_tool(tool); }
void MainWindow::update_map() { map_->update(); }
void MainWindow::show_message(const QString& text) { statusBar()->showMessage(text, 5000); }
void MainWindow::show_error(const QString& text) { error_banner_->set_text(text); }

void MainWindow::show_layers(const std::string& keys) {
  Layers layers = map_->layers();
  layers.set(keys, true);
  map_->set_layers(layers);
}

void MainWindow::step(int direction) {
  session_.set_playing(false);
  if (stepper_ && stepper_(direction)) return;
  session_.seek(direction > 0 ? session_.frame() + 1 : std::max<std::size_t>(session_.frame(), 1) - 1);
}

bool MainWindow::open(const OpenRequest& request) {
  if (!documents_->may_discard()) return false;
  session_.open(request);
  return true;
}

void MainWindow::add_open_failure_handler(OpenFailureHandler handler) {
  failure_handlers_.push_back(std::move(handler));
}

void MainWindow::report_failed_open(const OpenRequest& request, const QString& message,
                                    const std::exception_ptr& failure) {
  for (const OpenFailureHandler& handler : failure_handlers_) {
    if (handler(request, failure)) return;
  }
  show_error(message);
}

/// Someone who has tabbed to a control means Space and the arrows for it, and not for the timeline.
bool MainWindow::focus_wants(int key) const {
  const QWidget* focus = focusWidget();
  if (focus == nullptr || focus_by_mouse_) return false;
  const bool is_combo = qobject_cast<const QComboBox*>(focus) != nullptr;
  const bool is_view = qobject_cast<const QAbstractScrollArea*>(focus) != nullptr;
  if (key == Qt::Key_Space)
    return is_combo || is_view || qobject_cast<const QAbstractButton*>(focus) != nullptr;
  return key >= Qt::Key_Home && key <= Qt::Key_PageDown &&
         (is_combo || is_view || qobject_cast<const QAbstractSlider*>(focus) != nullptr ||
          qobject_cast<const QTabBar*>(focus) != nullptr);
}

bool MainWindow::event(QEvent* event) {
  if (event->type() == QEvent::ShortcutOverride && focus_wants(static_cast<QKeyEvent*>(event)->key())) {
    event->accept();
    return true;
  }
  return QMainWindow::event(event);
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
  const QString path = event->mimeData()->urls().value(0).toLocalFile();
  QTimer::singleShot(0, this, [this, path] { open({.name = path_from_qt(path)}); });
  event->acceptProposedAction();
}

}  // namespace slamscope
