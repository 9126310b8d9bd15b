#include "app/window/docks.h"

#include <QDockWidget>
#include <QHBoxLayout>
#include <QMainWindow>
#include <QMenu>
#include <QTabBar>
#include <QToolButton>
#include <algorithm>
#include <map>

#include "widgets/theme/icons.h"
#include "widgets/theme/theme.h"

namespace slamscope {

Docks::Docks(QMainWindow& window, QMenu& menu) : QObject(&window), window_(window), menu_(menu) {
  window.setTabPosition(Qt::AllDockWidgetAreas, QTabWidget::North);
  tidy_soon_.setSingleShot(true);
  connect(&tidy_soon_, &QTimer::timeout, this, &Docks::tidy);
  follow_theme(this, [this] { tidy_soon_.start(0); });
}

QDockWidget* Docks::add(const QString& name, const QString& title, QWidget* content, Qt::DockWidgetArea area,
                        bool visible) {
  auto* dock = new QDockWidget(title, &window_);
  dock->setObjectName(name);
  dock->setWidget(content);
  window_.addDockWidget(area, dock);
  QDockWidget* neighbour = nullptr;
  QDockWidget* front = nullptr;
  for (QDockWidget* other : docks_) {
    if (window_.dockWidgetArea(other) != area) continue;
    neighbour = other;
    if (front == nullptr && !other->isHidden()) front = other;
  }
  if (neighbour != nullptr) window_.tabifyDockWidget(neighbour, dock);
  dock->setVisible(visible);
  if (front != nullptr) front->raise();
  docks_.push_back(dock);
  add_menu_entry(dock);
  const auto changed = [this] { tidy_soon_.start(0); };
  connect(dock, &QDockWidget::visibilityChanged, this, changed);
  connect(dock, &QDockWidget::topLevelChanged, this, changed);
  connect(dock, &QDockWidget::dockLocationChanged, this, changed);
  return dock;
}

void Docks::add_menu_entry(QDockWidget* dock) {
  // One that is open behind another tab comes forward, instead of closing.
  const QKeySequence shortcut(docks_.size() < 10 ? QString("Ctrl+%1").arg(docks_.size()) : QString());
  QAction* toggle = menu_.addAction(dock->windowTitle(), shortcut, dock, [dock] {
    dock->setVisible(dock->visibleRegion().isEmpty());
    dock->raise();
  });
  toggle->setCheckable(true);
  window_.addAction(toggle);
  connect(&menu_, &QMenu::aboutToShow, dock,
          [dock, toggle] { toggle->setChecked(!dock->visibleRegion().isEmpty()); });
}

/// A dock with a tab needs no title bar to repeat its name; the tab takes over closing and floating it.
void Docks::tidy() {
  for (QDockWidget* dock : docks_) {
    const QList<QDockWidget*> group = window_.tabifiedDockWidgets(dock);
    const bool tabbed =
        !dock->isFloating() && std::any_of(group.begin(), group.end(), [](const QDockWidget* other) {
          return !other->isHidden() && !other->isFloating();
        });
    QWidget* blank = dock->titleBarWidget();
    if (tabbed == (blank != nullptr)) continue;
    dock->setTitleBarWidget(tabbed ? new QWidget : nullptr);
    if (tabbed) dock->titleBarWidget()->setLayout(new QHBoxLayout);
    delete blank;
  }
  std::map<QString, int> widths;  // that leave each tab its whole name
  for (QTabBar* bar : window_.findChildren<QTabBar*>(Qt::FindDirectChildrenOnly)) {
    tidy_tabs(bar);
    for (int tab = 0; tab < bar->count() && bar->isVisible(); ++tab)
      widths[bar->tabText(tab)] = bar->sizeHint().width();
  }
  for (QDockWidget* dock : docks_) {
    if (auto* strut = dock->titleBarWidget())
      strut->layout()->setContentsMargins(widths[dock->windowTitle()], 0, 0, 0);
  }
}

void Docks::tidy_tabs(QTabBar* bar) {
  if (bar->objectName().isEmpty()) {
    bar->setObjectName("dock_tabs");
    bar->setExpanding(false);
    bar->setElideMode(Qt::ElideNone);
    connect(bar, &QTabBar::tabBarDoubleClicked, this, [this, bar](int tab) {
      if (QDockWidget* dock = current_dock(*bar); dock != nullptr && tab >= 0) dock->setFloating(true);
    });
  }
  for (int tab = 0; tab < bar->count(); ++tab) {
    bar->setTabToolTip(tab, "A double click takes it out of the window");
    QWidget* old = bar->tabButton(tab, QTabBar::RightSide);
    if ((old != nullptr) == (tab == bar->currentIndex())) continue;
    QToolButton* close = nullptr;
    if (old == nullptr) {
      close = new QToolButton;
      close->setIcon(icon(Icon::close));
      close->setToolTip("Close; View > Panels brings it back");
      close->setAutoRaise(true);
      close->setFocusPolicy(Qt::NoFocus);
      close->setFixedSize(QSize(16, 16) * theme().scale);
      connect(close, &QToolButton::clicked, this, [this, bar] {
        if (QDockWidget* dock = current_dock(*bar)) dock->close();
      });
    }
    bar->setTabButton(tab, QTabBar::RightSide, close);
    delete old;
  }
}

QDockWidget* Docks::current_dock(const QTabBar& bar) const {
  const auto found = std::find_if(docks_.begin(), docks_.end(), [&](const QDockWidget* dock) {
    return dock->windowTitle() == bar.tabText(bar.currentIndex());
  });
  return found == docks_.end() ? nullptr : *found;
}

}  // namespace slamscope
