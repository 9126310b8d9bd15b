#include "app/window/documents.h"

#include <QAbstractButton>
#include <QFileInfo>
#include <QMessageBox>
#include <algorithm>
#include <cmath>

#include "app/session/player.h"
#include "app/window/main_window.h"
#include "core/parameters/text.h"
#include "core/platform/atomic_file.h"
#include "core/platform/input_error.h"
#include "widgets/common/commit_typing.h"
#include "widgets/common/file_dialogs.h"
#include "widgets/common/qt_text.h"
#include "widgets/map/camera.h"
#include "widgets/map/map_view.h"

namespace slamscope {

Documents::Documents(MainWindow& window) : QObject(&window), window_(window) {
  Session& session = window.session();
  connect(&session, &Session::source_changed, this, [this, &session] {
    path_ = path_to_qt(session.source()->scenario_file);
    disposable_.clear();
    restore_view(session.source()->scenario.view);
    show_title();
    emit located();
  });
  connect(&session.undo_stack(), &QUndoStack::cleanChanged, this, &Documents::show_title);
  connect(&session, &Session::parameters_changed, this, [this] { window_.setWindowModified(modified()); });
  show_title();
}

bool Documents::modified() const {
  Session& session = window_.session();
  const bool is_disposable = !disposable_.empty() && session.undo_stack().cleanIndex() == 0 &&
                             std::ranges::all_of(session.changes(), [this](const auto& change) {
                               return disposable_.contains(change.first);
                             });
  return session.source() && !session.undo_stack().isClean() && !is_disposable;
}

void Documents::set_disposable(std::set<std::string> names) {
  disposable_ = std::move(names);
  show_title();
}

QString Documents::location() const {
  const auto& source = window_.session().source();
  return path_.isEmpty() && source ? path_to_qt(source->scenario.log) : path_;
}

void Documents::show_title() {
  const auto& source = window_.session().source();
  QString name = !path_.isEmpty() ? QFileInfo(path_).fileName() : source ? to_qt(source->scenario.name) : "";
  window_.setWindowTitle(name.isEmpty() ? "Slamscope[*]" : name.replace("[*]", "[*][*]") + "[*] – Slamscope");
  window_.setWindowModified(modified());
}

Scenario Documents::everything() const {
  const Session& session = window_.session();
  const MapView& map = window_.map();
  Scenario scenario = session.scenario();
  Assignments& view = scenario.view;
  view = {{"frame", std::to_string(session.frame())},
          {"speed", std::isinf(session.speed()) ? "fastest" : format_number(session.speed())},
          {"show", map.layers().switched(true)},
          {"hide", map.layers().switched(false)}};
  if (!map.fits_all()) {
    view["x"] = format_number(map.viewport().centre.x());
    view["y"] = format_number(map.viewport().centre.y());
    view["zoom"] = format_number(map.viewport().pixels_per_metre);
  }
  if (session.current_step() != nullptr) view["step"] = std::to_string(session.step());
  if (map.following()) view["follow"] = "true";
  if (session.selected_landmark() != no_id) view["landmark"] = std::to_string(session.selected_landmark());
  std::erase_if(view, [](const auto& entry) { return entry.second.empty(); });
  for (const ViewKeeper& keeper : keepers_) keeper.save(view);
  return scenario;
}

void Documents::restore_view(const Assignments& view) {
  const auto text = [&](const char* key) {
    return view.contains(key) ? view.find(key)->second : std::string();
  };
  const auto number = [&](const char* key) { return parse_number(text(key)); };
  Session& session = window_.session();
  MapView& map = window_.map();
  map.fit_all();
  if (number("x") && number("y") && number("zoom"))
    map.look_at({*number("x"), *number("y")}, *number("zoom"));
  map.set_following(text("follow") == "true");
  if (text("speed") == "fastest" || number("speed"))
    session.set_speed(number("speed").value_or(play_speeds.back()));
  const auto whole = [&](const char* key) {
    return static_cast<int>(std::clamp(number(key).value_or(-1), -1.0, 2e9));
  };
  session.select_landmark(whole("landmark"));
  if (number("frame")) session.seek(std::max(0, whole("frame")), whole("step"));

  // One bad entry must not keep the others from being shown.
  const auto restore = [this](const std::function<void()>& part) {
    try {
      part();
    } catch (const InputError& error) {
      QTimer::singleShot(0, this, [this, cause = QString(error.what())] {
        window_.show_error("In the scenario's view, " + cause);
      });
    }
  };
  Layers layers;
  restore([&] { layers.set(text("show"), true); });
  restore([&] { layers.set(text("hide"), false); });
  map.set_layers(layers);
  if (!text("area").empty() && text("area") != "all" && !map.following())
    restore([&] { map.look_at(parse_area(text("area"))); });
  for (const ViewKeeper& keeper : keepers_) restore([&] { keeper.restore(view); });
}

bool Documents::save() { return path_.isEmpty() ? save_as() : save_to(path_); }

bool Documents::save_as() {
  if (!window_.session().source()) return false;
  const QString suggestion =
      path_.isEmpty() ? to_qt(window_.session().source()->scenario.name) + ".ini" : path_;
  const QString path = ask_where_to_save(&window_, "Save scenario", suggestion, {"Scenario (*.ini)"});
  return !path.isEmpty() && save_to(path);
}

bool Documents::save_to(const QString& path) {
  try {
    Scenario scenario = everything();
    if (path != path_) scenario.name = QFileInfo(path).completeBaseName().toStdString();
    if (const auto& run = window_.session().run()) {
      std::vector<std::filesystem::path> inputs = run->log().files;
      std::erase(inputs, window_.session().source()->scenario_file);  // which is the document
      refuse_to_replace(inputs, path_from_qt(path));
    }
    write_scenario(scenario, path_from_qt(path));
  } catch (const InputError& error) {
    window_.show_error(error.what());
    return false;
  }
  path_ = QFileInfo(path).absoluteFilePath();
  window_.session().undo_stack().setClean();
  show_title();
  window_.show_message("Saved " + path_);
  emit located();
  return true;
}

bool Documents::may_set_aside() {
  commit_typing(window_);
  return (modified() && keep_work_ && keep_work_()) || may_discard();
}

bool Documents::may_discard() {
  commit_typing(window_);
  if (!modified()) return true;
  QMessageBox box(
      QMessageBox::NoIcon, "Unsaved work",
      "Save your changes to " + to_qt(window_.session().source()->scenario.name) + " as a scenario file?",
      QMessageBox::Save | QMessageBox::Discard | QMessageBox::Cancel, &window_);
  box.setTextFormat(Qt::PlainText);
  box.setDefaultButton(QMessageBox::Save);
  box.button(QMessageBox::Discard)->setText("&Discard");
  const int answer = box.exec();
  return answer == QMessageBox::Discard || (answer == QMessageBox::Save && save());
}

}  // namespace slamscope
