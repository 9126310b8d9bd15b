#include <QAction>
#include <QMainWindow>

#include "app/window/workbench.h"
#include "app/world/world_editing.h"
#include "core/parameters/keys.h"
#include "widgets/map/map_view.h"
#include "widgets/world/start_tool.h"

namespace slamscope {

void attach_start_placing(Workbench& workbench) {
  Session& session = workbench.session();
  auto* const tool = new StartTool(&workbench.window());
  QAction* const action = workbench.add_action(Menu::none, "Place the Start on the Map", {}, [] {});
  action->setStatusTip("Show where a recorded robot starts on its known map, with a click and a drag");
  action->setCheckable(true);
  action->setEnabled(false);
  QObject::connect(action, &QAction::toggled, tool,
                   [&workbench, tool](bool on) { workbench.map().set_tool(on ? tool : nullptr); });
  QObject::connect(tool, &WorldTool::left, action, [action] {
    const QSignalBlocker another_tool_may_have_taken_over(action);
    action->setChecked(false);
  });
  QObject::connect(tool, &StartTool::placed, action, [&session, action](const Pose& start) {
    // How well a hand points.
    constexpr double sigma_xy = 0.5;  // [m]
    constexpr double sigma_theta = radians(20);
    const auto rounded = [](double value) { return std::round(1000 * value) / 1000; };
    session.set_parameters(
        {assign(key::start::find, false), assign(key::start::x, rounded(start.x())),
         assign(key::start::y, rounded(start.y())), assign(key::start::theta, rounded(start.z())),
         assign(key::start::sigma_xy, sigma_xy), assign(key::start::sigma_theta, sigma_theta)},
        "Place the start");
    action->setChecked(false);
  });
  // On a known map, pointing is easier than typing.
  workbench.add_remedy_handler([action](const Remedy& remedy, const OpenRequest* failed) {
    const bool asks_for_start = failed == nullptr && remedy.values.empty() &&
                                remedy.parameters.front() == key::start::x && action->isEnabled();
    if (asks_for_start) action->setChecked(true);
    return asks_for_start;
  });
  QObject::connect(&session, &Session::run_changed, action, [&session, action] {
    action->setEnabled(session.source()->recorded &&
                       session.parameters()[key::filter::task] == Task::localization);
    if (!action->isEnabled()) action->setChecked(false);
  });
}

}  // namespace slamscope
