#include "app/teaching/lesson_player.h"

#include <QMainWindow>

#include "app/window/documents.h"
#include "widgets/map/camera.h"
#include "widgets/map/map_view.h"

namespace slamscope {
namespace {

Assignments view_of(const LessonLink& scene) {
  Assignments view = overlay(scene.view, {{"workspace", "teach"}});
  if (view.contains("signals")) view.emplace("plot", "Signals");
  if (scene.frame) view["frame"] = std::to_string(*scene.frame);
  return view;
}

}  // namespace

LessonPlayer::LessonPlayer(Workbench& workbench)
    : QObject(&workbench.window()), workbench_(workbench), session_(workbench.session()) {}

void LessonPlayer::open(const LessonLink& scene) {
  if (!workbench_.documents().may_set_aside()) return;
  Scenario scenario = *scene.scenario;
  scenario.view = view_of(scene);
  session_.open({.scenario = std::move(scenario), .flags = scene.changes, .play = false});
}

void LessonPlayer::allow_changes(const LessonLink& link) {
  std::set<std::string> names = workbench_.documents().disposable();
  names.insert(link.sliders.begin(), link.sliders.end());
  for (const auto& change : link.changes) names.insert(change.first);
  workbench_.documents().set_disposable(std::move(names));
}

void LessonPlayer::show_step(const LessonStep& step, const std::vector<LessonStep>& all) {
  const LessonLink& scene = step.scene;
  const auto& source = session_.source();
  if (!scene.scenario && !source)
    return workbench_.show_error("This lesson works on a log of your own. Open that first.");
  const bool is_open = !scene.scenario ||
                       (source && !session_.opening() && !source->recorded && source->scenario_file.empty() &&
                        session_.changes().empty() && source->scenario.name == scene.scenario->name &&
                        source->scenario.parameters == overlay(scene.scenario->parameters, scene.changes));
  if (!is_open) {
    open(scene);
  } else {
    if (!scene.scenario) {
      for (const LessonStep& other : all) {
        for (const auto& change : other.scene.changes) {
          if (!scene.changes.contains(change.first)) session_.reset_parameters(change.first);
        }
      }
      session_.set_parameters(scene.changes, "Follow a lesson");
    }
    workbench_.documents().restore_view(view_of(scene));
    if (scene.plays && !scene.frame) session_.seek(0);
  }
  session_.set_playing(scene.plays);
  session_.when_settled(this, [this, scene] { allow_changes(scene); });
}

void LessonPlayer::follow(const LessonLink& link) {
  if (link.scenario) {
    open(scene_after({}, link));
    return session_.set_playing(link.plays || !link.frame);
  }
  allow_changes(link);
  if (!link.changes.empty() && !session_.set_parameters(link.changes, "Follow a lesson")) return;
  Layers layers = workbench_.map().layers();
  if (link.view.contains("show")) layers.set(link.view.at("show"), true);
  if (link.view.contains("hide")) layers.set(link.view.at("hide"), false);
  workbench_.map().set_layers(layers);
  if (const auto area = link.view.find("area"); area != link.view.end())
    area->second == "all" ? workbench_.map().fit_all() : workbench_.map().look_at(parse_area(area->second));
  if (link.frame) session_.seek(*link.frame);
  if (link.frame || link.plays) session_.set_playing(link.plays);
}

LessonLink capture_scene(Workbench& workbench) {
  const Session& session = workbench.session();
  const Source& source = *session.source();
  LessonLink scene{std::nullopt, session.changes(), session.frame(), workbench.documents().everything().view};
  if (!source.recorded) {
    const auto builtin = std::ranges::find(builtin_scenarios(), source.scenario.name, &Scenario::name);
    scene.scenario = builtin != builtin_scenarios().end() ? *builtin : blank_scenario();
    Source base = source;
    base.scenario = *scene.scenario;
    // Stating one value can imply another, so what still differs then is stated too.
    scene.changes = session.parameters().differences_from(resolve(base));
    base.scenario.parameters = overlay(base.scenario.parameters, scene.changes);
    scene.changes = overlay(scene.changes, session.parameters().differences_from(resolve(base)));
  }

  const MapView& map = workbench.map();
  std::erase_if(scene.view, [&](const auto& entry) {
    const std::string& key = entry.first;
    const bool is_plot = key == "plot" || key == "signals";
    const bool is_kept =
        key == "landmark" || key == "follow" || key.starts_with("step") || key.starts_with("pinned");
    return is_plot ? !workbench.workspaces().is_shown(Side::below) ||
                         workbench.workspaces().current() != Workspace::teach
                   : !is_kept;
  });
  // With no scenario to start afresh, a layer that is not stated would carry over from the step before.
  for (const LayerInfo& info : layer_table()) {
    if (info.layer != Layer::ahead && scene.scenario && map.layers()[info.layer] == Layers()[info.layer])
      continue;
    std::string& list = scene.view[map.layers()[info.layer] ? "show" : "hide"];
    list.append(list.empty() ? "" : ",").append(info.key);
  }
  scene.view["area"] = map.fits_all() ? "all" : format_area(map.area());
  return scene;
}

}  // namespace slamscope
