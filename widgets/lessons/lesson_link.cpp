#include "widgets/lessons/lesson_link.h"

#include <QUrl>

#include "core/parameters/parameters.h"
#include "core/parameters/text.h"
#include "core/platform/input_error.h"
#include "core/sim/unlinking.h"
#include "widgets/common/qt_text.h"
#include "widgets/map/camera.h"
#include "widgets/map/layers.h"
#include "widgets/parameters/parameter_display.h"

namespace slamscope {
namespace {

Scenario linked_scenario(const std::string& name) {
  if (name == blank_scenario().name) return blank_scenario();
  std::vector<std::string> names;
  for (const Scenario& scenario : builtin_scenarios()) {
    if (scenario.name == name) return scenario;
    names.push_back(scenario.name);
  }
  throw InputError(in_quotes(name) + " is not a built-in scenario; the nearest is " +
                   in_quotes(nearest_word(name, names)));
}

void add_linked_change(const std::string& assignment, Assignments& changes) {
  const std::size_t equals = assignment.find('=');
  if (equals == std::string::npos) throw InputError(in_quotes(assignment) + " should read PARAMETER=VALUE");
  const ParameterSpec& spec = parameter(assignment.substr(0, equals));
  if (spec.type == ParameterType::path)
    throw InputError(spec.name + " names a file, which a lesson may not do");
  const std::string value = assignment.substr(equals + 1);
  Parameters().set(spec.name, value);  // throws for a value that the parameter does not take
  changes[spec.name] = value;
}

std::size_t linked_frame(const QString& text) {
  bool is_number = false;
  const uint frame = text.toUInt(&is_number);
  if (!is_number) throw InputError(in_quotes(text.toStdString()) + " is not a frame number");
  return frame;
}

void add_linked_view(const std::string& key, const std::string& value, Assignments& view) {
  constexpr std::string_view pinned = "pinned.";
  if (key == "show" || key == "hide") Layers().set(value, true);  // each of these throws for a bad value
  if (key == "area" && value != "all") std::ignore = parse_area(value);
  if (Assignments unused; key.starts_with(pinned))
    add_linked_change(key.substr(pinned.size()) + "=" + value, unused);
  view[key] = value;
}

}  // namespace

Scenario blank_scenario() { return {"blank", "A world of your own.", {}, {}, {}}; }

LessonLink parse_lesson_link(const QString& target) {
  LessonLink link;
  for (const QString& part : target.split('&')) {
    const std::string action = part.section(':', 0, 0).toStdString();
    const QString argument = QUrl::fromPercentEncoding(part.section(':', 1).toUtf8());
    if (action == "scenario") {
      link.scenario = linked_scenario(argument.toStdString());
    } else if (action == "set") {
      add_linked_change(argument.toStdString(), link.changes);
    } else if (action == "frame") {
      link.frame = linked_frame(argument);
    } else if (action == "show" || action == "hide" || action == "area") {
      add_linked_view(action, argument.toStdString(), link.view);
    } else if (action == "view") {
      add_linked_view(argument.section('=', 0, 0).toStdString(), argument.section('=', 1).toStdString(),
                      link.view);
    } else if (action == "slider") {
      link.sliders.push_back(parameter(argument.toStdString()).name);
    } else if (part == "play") {
      link.plays = true;
    } else {
      throw InputError(
          in_quotes(part.left(80).toStdString()) +
          ": a lesson's link can only be scenario, set, frame, show, hide, area, view, slider or play");
    }
  }
  return link;
}

QString format_lesson_link(const LessonLink& link) {
  QStringList parts;
  const auto add = [&](const std::string& action, const std::string& argument) {
    parts << to_qt(action) + ':' + QUrl::toPercentEncoding(to_qt(argument), "=,;");
  };
  if (link.scenario) add("scenario", link.scenario->name);
  for (const auto& [name, value] : link.changes) add("set", std::string(name).append("=").append(value));
  if (link.frame) add("frame", std::to_string(*link.frame));
  for (const auto& [key, value] : link.view) {
    key == "show" || key == "hide" || key == "area" ? add(key, value)
                                                    : add("view", std::string(key).append("=").append(value));
  }
  for (const std::string& name : link.sliders) add("slider", name);
  if (link.plays) parts << "play";
  return parts.join('&');
}

QString describe(const LessonLink& link) {
  constexpr std::size_t most_listed = 6;
  QStringList lines;
  if (link.scenario) lines << "Load the scenario " + to_qt(link.scenario->name);
  for (const auto& [name, value] : link.changes.size() > most_listed ? Assignments() : link.changes)
    lines << "Set “" + full_label(parameter(name)) + "” to " + to_qt(value).left(80);
  if (link.frame) lines << QString("Go to frame %1").arg(*link.frame);
  if (!link.view.empty()) lines << "Change the view";
  return lines.join('\n');
}

LessonLink scene_after(const LessonLink& earlier, LessonLink link) {
  const LessonLink start = link.scenario ? LessonLink() : earlier;
  if (start.scenario) {
    // As under a slider, setting the simulator apart keeps its values where they are.
    Parameters before;
    before.apply(overlay(start.scenario->parameters, start.changes));
    link.changes = keeping_the_log(before, link.changes);
    link.scenario = start.scenario;
  }
  link.changes = overlay(start.changes, link.changes);
  if (!link.frame) link.frame = start.frame;
  if (!link.frame && link.scenario) link.plays = true;

  Layers layers;
  layers.set(Layer::ahead, start.view.contains("hide"));
  for (const Assignments* view : {&start.view, static_cast<const Assignments*>(&link.view)}) {
    if (view->contains("show")) layers.set(view->at("show"), true);
    if (view->contains("hide")) layers.set(view->at("hide"), false);
  }
  link.view["show"] = layers.switched(true);
  link.view["hide"] = layers.switched(false);
  if (start.view.contains("area")) link.view.emplace("area", start.view.at("area"));
  return link;
}

}  // namespace slamscope
