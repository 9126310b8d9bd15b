// Ways to carry the user's settings over: to the same log anew, to where it has moved, and to another.
#include <QAction>
#include <QFileDialog>

#include "app/window/documents.h"
#include "app/window/main_window.h"
#include "app/window/parts.h"
#include "core/experiment/robot_description.h"
#include "core/io/files/input_file.h"
#include "core/parameters/keys.h"
#include "core/platform/input_error.h"
#include "widgets/common/qt_text.h"
#include "widgets/notices/banner.h"

namespace slamscope {
namespace {

bool is_there(const std::filesystem::path& path) {
  std::error_code unknown;
  return std::filesystem::exists(path, unknown);
}

/// Any file of a log opens the whole of it, so one dialog serves for a folder too.
void ask_for_log(MainWindow& window, const QString& title, const QString& folder,
                 const std::function<void(const std::filesystem::path&)>& chosen) {
  auto* const dialog = new QFileDialog(&window, title, folder);
  dialog->setFileMode(QFileDialog::ExistingFile);
  dialog->setAttribute(Qt::WA_DeleteOnClose);
  QObject::connect(
      dialog, &QFileDialog::fileSelected, &window,
      [chosen](const QString& file) { chosen(path_from_qt(file)); }, Qt::QueuedConnection);
  dialog->open();
}

/// With what the user stated or changed, and nothing that the log merely suggests.
Scenario own_settings(MainWindow& window) {
  Scenario scenario = window.documents().everything();
  scenario.parameters = overlay(window.session().source()->scenario.parameters, window.session().changes());
  return scenario;
}

void reload(MainWindow& window) {
  const Documents& documents = window.documents();
  const bool has_file = documents.location() != path_to_qt(window.session().source()->scenario.log);
  const std::filesystem::path file = has_file ? path_from_qt(documents.location()) : "";
  if (has_file && !documents.modified()) return window.session().open({.name = file, .play = false});
  window.session().open({.scenario = own_settings(window),
                         .play = false,
                         .unsaved = documents.modified(),
                         .scenario_file = file});
}

void use_on_another_log(MainWindow& window) {
  const QString folder = QFileInfo(window.documents().location()).path();
  ask_for_log(
      window, "Use these parameters on another log", folder, [&window](const std::filesystem::path& log) {
        Scenario scenario{name_of(log), {}, log, own_settings(window).parameters, {}};
        std::erase_if(scenario.parameters, [](const auto& entry) { return belongs_to_one_log(entry.first); });
        if (window.open({.scenario = scenario, .unsaved = true}))
          window.show_message(
              "The start, the true path, breakpoints and overrides belong to the old log, and stay behind");
      });
}

/// Files that lay beside the log have most likely moved with it.
Scenario with_log_at(Scenario scenario, std::filesystem::path log) {
  if (log.parent_path().filename() == scenario.log.filename()) log = log.parent_path();
  for (auto& [name, value] : scenario.parameters) {
    if (parameter(name).type != ParameterType::path || value.empty() || is_there(value)) continue;
    const auto moved =
        (log.parent_path() / std::filesystem::path(value).lexically_relative(scenario.log.parent_path()))
            .lexically_normal();
    if (is_there(moved)) value = moved;
  }
  scenario.log = std::move(log);
  return scenario;
}

void offer_to_locate(MainWindow& window) {
  auto* const banner = new Banner("locate_banner", &Theme::discarded, "Locate…");
  window.add_banner(banner);
  const auto lost = std::make_shared<OpenRequest>();
  window.add_open_failure_handler([banner, lost](OpenRequest request, const std::exception_ptr&) {
    try {
      if (!request.scenario && is_scenario_file(request.name))
        request.scenario = read_scenario(request.scenario_file = std::filesystem::absolute(request.name));
    } catch (const InputError&) {
      return false;
    }
    if (!request.scenario || request.scenario->log.empty() || is_there(request.scenario->log)) return false;
    banner->set_text("The log of “" + to_qt(request.scenario->name) + "” is no longer at " +
                     path_to_qt(request.scenario->log) + ".");
    *lost = std::move(request);
    return true;
  });
  QObject::connect(&window.session(), &Session::source_changed, banner, [banner] { banner->set_text({}); });
  QObject::connect(banner, &Banner::pressed, &window, [&window, lost] {
    ask_for_log(window, "Where is " + to_qt(name_of(lost->scenario->log)) + " now?",
                path_to_qt(lost->scenario_file.parent_path()),
                [&window, request = *lost](const std::filesystem::path& log) {
                  window.open({.scenario = with_log_at(*request.scenario, log),
                               .flags = request.flags,
                               .unsaved = true,
                               .scenario_file = request.scenario_file});
                });
  });
}

}  // namespace

void attach_reopening(MainWindow& window) {
  for (QAction* action :
       {window.add_action(Menu::open, "Reloa&d", QKeySequence("Ctrl+Shift+R"), [&window] { reload(window); }),
        window.add_action(Menu::open, "&Use These Parameters on Another Log…", QKeySequence("Ctrl+U"),
                          [&window] { use_on_another_log(window); })}) {
    action->setEnabled(false);
    QObject::connect(&window.session(), &Session::source_changed, action,
                     [action] { action->setEnabled(true); });
  }
  offer_to_locate(window);
}

}  // namespace slamscope
