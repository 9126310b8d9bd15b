#include <QActionGroup>
#include <QMenu>
#include <QTabBar>
#include <QToolBar>

#include "app/window/documents.h"
#include "app/window/main_window.h"
#include "app/window/parts.h"
#include "widgets/common/qt_text.h"

namespace slamscope {
namespace {

QString title_of(Workspace workspace) { return workspace_names[static_cast<int>(workspace)]; }

/// The one that the view names; else Diagnose for a bare log, and Tune for a scenario.
Workspace workspace_for(const Source& source, const Assignments& view) {
  if (const auto named =
          view.contains("workspace") ? workspace_called(to_qt(view.at("workspace"))) : std::nullopt)
    return *named;
  if (view.contains("signals")) return Workspace::debug;
  return source.recorded && source.scenario_file.empty() ? Workspace::diagnose : Workspace::tune;
}

}  // namespace

void attach_workspace_switch(MainWindow& window) {
  constexpr std::array purposes{
      "Move the sliders, and find the noise that fits", "Step through the filter, and find where it broke",
      "Find what is wrong with a robot or its log", "Follow or give a lesson, and build a world"};
  Workspaces& workspaces = window.workspaces();
  auto* const tabs = new QTabBar;
  tabs->setObjectName("workspaces");
  tabs->setAccessibleName("Workspace");
  tabs->setDrawBase(false);
  tabs->setUsesScrollButtons(false);
  tabs->setFocusPolicy(Qt::NoFocus);
  follow_theme(tabs, [tabs] { tabs->setFont(theme().font(1.05, true)); });
  auto* const group = new QActionGroup(&window);
  for (int i = 0; i < std::ssize(workspace_names); ++i) {
    const auto workspace = static_cast<Workspace>(i);
    tabs->setTabToolTip(tabs->addTab(title_of(workspace)), purposes[i]);
    QAction* const action =
        window.add_action(Menu::view, title_of(workspace) + " Workspace",
                          workspace == Workspace::teach ? QKeySequence(Qt::Key_F1) : QKeySequence(),
                          [&workspaces, workspace] { workspaces.choose(workspace); });
    action->setStatusTip(purposes[i]);
    group->addAction(action)->setCheckable(true);
  }
  window.menu(Menu::view).addSeparator();
  window.toolbar().addWidget(tabs);
  window.toolbar().addSeparator();

  const auto show = [=, &workspaces] {
    tabs->setCurrentIndex(static_cast<int>(workspaces.current()));
    group->actions()[tabs->currentIndex()]->setChecked(true);
  };
  show();
  QObject::connect(&workspaces, &Workspaces::changed, tabs, show);
  QObject::connect(tabs, &QTabBar::currentChanged, &workspaces,
                   [&workspaces](int tab) { workspaces.choose(static_cast<Workspace>(tab)); });
  window.documents().add_view_keeper(
      {[&workspaces](Assignments& view) {
         view["workspace"] = title_of(workspaces.current()).toLower().toStdString();
       },
       [&window](const Assignments& view) {
         window.workspaces().choose(workspace_for(*window.session().source(), view));
       }});
}

}  // namespace slamscope
