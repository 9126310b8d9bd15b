#include <QMenu>
#include <QToolBar>

#include "app/window/comparisons.h"
#include "app/window/main_window.h"
#include "app/window/parts.h"
#include "widgets/map/map_view.h"
#include "widgets/theme/icons.h"

namespace slamscope {
namespace {

MapScene scene_of(const Session& session, const Comparisons& comparisons) {
  const Step* step = session.current_step();
  return {session.run(),
          session.result().drawing,
          session.snapshot(),
          session.sensed_snapshot(),
          step,
          session.pinned().run,
          session.pinned().drawing,
          session.incoming().drawing,
          session.selected_landmark(),
          comparisons.pinned_snapshot(),
          comparisons.smoothed(),
          comparisons.names(),
          session.snapshots_of_other_streams(),
          session.keyframe_map()};
}

void bind_scene(MainWindow& window) {
  Session& session = window.session();
  MapView* map = &window.map();
  auto* const comparisons = new Comparisons(window);
  const auto show = [map, &session, comparisons] { map->set_scene(scene_of(session, *comparisons)); };
  QObject::connect(comparisons, &Comparisons::changed, map, show);
  for (const auto changed :
       {&Session::source_changed, &Session::snapshot_changed, &Session::step_changed,
        &Session::incoming_changed, &Session::pinned_changed, &Session::selection_changed}) {
    QObject::connect(&session, changed, map, show);
  }
  QObject::connect(&session, &Session::source_changed, map, [map] {
    if (map->fits_all()) map->fit_all();
  });
  QObject::connect(&session, &Session::parameters_changed, map, [map] {
    if (map->tool() != nullptr) map->update();  // a tool shows an edit before its run arrives
  });
  const auto show_placeholder = [map, &session] {
    map->set_placeholder(session.computing() ? "Opening…"
                         : session.run()     ? "The filter stopped before its first frame."
                                             : "Drop a log here, or choose Open or Scenarios above.");
  };
  show_placeholder();
  QObject::connect(&session, &Session::computing_changed, map, show_placeholder);
  QObject::connect(map, &MapView::layers_changed, &session,
                   [map, &session] { session.request(map, {.steps = map->layers()[Layer::gates]}); });
  QObject::connect(map, &MapView::landmark_clicked, &session, &Session::select_landmark);
  QObject::connect(map, &MapView::frame_chosen, &session,
                   [&session](std::size_t frame) { session.seek(frame); });
}

void add_layer_menu(MainWindow& window) {
  MapView* map = &window.map();
  QMenu* menu = window.menu(Menu::view).addMenu("&Layers");
  const std::map<Layer, QKeySequence> keys{
      {Layer::legend, Qt::Key_L},    {Layer::gates, Qt::Key_G},
      {Layer::smoothed, Qt::Key_B},  {Layer::ellipses, Qt::Key_3},
      {Layer::all_scans, Qt::Key_C}, {Layer::odometry_scans, QKeySequence("Shift+C")}};
  for (const LayerInfo& info : layer_table()) {
    const Layer layer = info.layer;
    QAction* action = menu->addAction(info.label, map, [map, layer] { map->toggle(layer); });
    action->setCheckable(true);
    action->setStatusTip("Show or hide this layer of the map");
    if (keys.contains(layer)) action->setShortcut(keys.at(layer));
    window.addAction(action);
    QObject::connect(menu, &QMenu::aboutToShow, action,
                     [action, map, layer] { action->setChecked(map->layers()[layer]); });
  }
}

void add_camera_actions(MainWindow& window) {
  MapView* map = &window.map();
  QAction* fit = window.add_action(Menu::view, "&Fit All", Qt::Key_F, [map] { map->fit_all(); });
  QAction* follow = window.add_action(Menu::view, "Follow the &Robot", QKeySequence("Shift+F"),
                                      [map] { map->set_following(!map->following()); });
  fit->setIcon(icon(Icon::fit));
  follow->setCheckable(true);
  QObject::connect(map, &MapView::following_changed, follow, &QAction::setChecked);
  window.toolbar().addAction(fit);
  window.add_action(Menu::none, "Zoom &In", {}, [map] { map->zoom(1.4); })
      ->setShortcuts({Qt::Key_Plus, Qt::Key_Equal});
  window.add_action(Menu::none, "Zoom &Out", Qt::Key_Minus, [map] { map->zoom(1 / 1.4); });
}

}  // namespace

void attach_map(MainWindow& window) {
  bind_scene(window);
  add_layer_menu(window);
  add_camera_actions(window);
}

}  // namespace slamscope
