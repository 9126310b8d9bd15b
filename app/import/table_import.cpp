#include "app/import/table_import.h"

#include <QAbstractButton>
#include <QAction>
#include <QCryptographicHash>
#include <QFileDialog>
#include <QMainWindow>
#include <QMessageBox>

#include "app/common/user_settings.h"
#include "app/window/workbench.h"
#include "app/worker/job.h"
#include "core/experiment/account.h"
#include "core/io/bags/bag_log.h"
#include "core/io/files/input_file.h"
#include "core/io/log_reader.h"
#include "core/parameters/keys.h"
#include "core/parameters/text.h"
#include "core/platform/atomic_file.h"
#include "core/platform/file_endings.h"
#include "widgets/common/banner.h"
#include "widgets/common/file_dialogs.h"
#include "widgets/common/qt_text.h"
#include "widgets/import/account_dialog.h"
#include "widgets/import/import_dialog.h"
#include "widgets/import/wheel_dialog.h"

namespace slamscope {
namespace {

/// A question, and the scenario that its answer becomes part of.
struct PendingImport {
  Scenario scenario;
  ImportQuestion question;
};

PendingImport question_about(Scenario scenario, std::string recipe, const Progress& progress) {
  recipes::Draft draft = recipes::draft_for(scenario.log, scenario.parameters, progress);
  if (draft.tables.empty() && !draft.is_for_bag && recipe.empty())
    std::ignore = preview_table(scenario.log);  // which says why
  std::string name = scenario.name;
  return {std::move(scenario), {std::move(name), std::move(draft), std::move(recipe)}};
}

Scenario scenario_behind(const OpenRequest& request) {
  const std::filesystem::path path = std::filesystem::absolute(request.name).lexically_normal();
  Scenario scenario = request.scenario.value_or(
      Scenario{name_of(path.has_filename() ? path : path.parent_path()), {}, path, {}, {}});
  if (!request.scenario && is_scenario_file(path)) scenario = with_implied_values(read_scenario(path));
  scenario.parameters = overlay(scenario.parameters, request.flags);
  return scenario;
}

bool asks_for_definitions(std::string_view message) {
  return message.find("with import.messages") != std::string_view::npos;
}

/// Whether choosing columns or topics may mend a failed open.
bool is_mendable(const std::exception_ptr& failure) {
  try {
    std::rethrow_exception(failure);
  } catch (const UnclearColumns&) {
    return true;
  } catch (const bags::NoDriveInBag&) {
    return true;
  } catch (const std::exception&) {
    return false;
  }
}

/// Rethrows the failure if there is nothing to choose from.
PendingImport question_behind(const OpenRequest& request, const std::exception_ptr& failure,
                              const Progress& progress) {
  Scenario scenario = scenario_behind(request);
  if (scenario.log.empty()) std::rethrow_exception(failure);  // of a file that the simulator reads
  PendingImport pending = question_about(std::move(scenario), {}, progress);
  const recipes::Draft& draft = pending.question.draft;
  try {
    std::rethrow_exception(failure);
  } catch (const UnclearColumns& error) {
    pending.question.cause =
        (draft.tables.size() > 1 ? "of " + name_of(error.preview().file) + ": " : "") + error.cause();
  } catch (const bags::NoDriveInBag&) {
    if (draft.tables.empty() && draft.topics.empty()) throw;
    pending.question.cause = "no topic plainly tells how the robot moved";
  }
  return pending;
}

Assignments read_by(const std::string& recipe, Assignments parameters) {
  for (const auto name :
       {key::import::columns, key::import::recipe, key::import::topics, key::import::clocks})
    parameters.erase(name);
  parameters.erase(std::string(key::import::streams));
  parameters[key::import::recipe_text] = recipe;
  return parameters;
}

/// Where the recipe for tables with these headers is remembered; empty if one has no header.
QString memory_of(const recipes::Draft& draft) {
  if (draft.is_for_bag) return {};
  std::string headers;
  for (const TablePreview& table : draft.tables) {
    if (table.header.empty()) return {};
    headers += join(table.header, "\t") + "\n";
  }
  return headers.empty() ? QString()
                         : "recipes/" + QCryptographicHash::hash(QByteArray::fromStdString(headers),
                                                                 QCryptographicHash::Sha1)
                                            .toHex();
}

class TableImport : public QObject {
 public:
  explicit TableImport(Workbench& workbench) : QObject(&workbench.window()), workbench_(workbench) {
    connect(&job_, &Job::failed, this, [this](const QString& message) { workbench_.show_error(message); });
    workbench.add_action(Menu::file, tr("&Import Table or Bag…"), QKeySequence("Ctrl+Shift+I"),
                         [this] { choose_file(); });
    QAction* const info = workbench.add_action(Menu::file, tr("&What Was Read…"), QKeySequence("Ctrl+Alt+I"),
                                               [this] { show_account(); });
    info->setEnabled(false);
    auto* const notices = workbench.window().findChild<Banner*>("notice_banner");
    QAbstractButton* const definitions = notices->add_button(tr("Message Definitions…"));
    definitions->setObjectName("definitions");
    connect(definitions, &QAbstractButton::clicked, this,
            [this] { attach_definitions(open_scenario_now()); });
    connect(&workbench.session(), &Session::source_changed, this, [this, info, definitions] {
      job_.cancel();
      info->setEnabled(true);
      definitions->setVisible(
          std::ranges::any_of(workbench_.session().run()->log().notices, asks_for_definitions));
    });
    auto* const errors = workbench.window().findChild<Banner*>("error_banner");
    QAbstractButton* const remedy = errors->add_button(tr("Message Definitions…"));
    remedy->setObjectName("definitions");
    remedy->hide();
    connect(errors, &Banner::text_changed, remedy,
            [=] { remedy->setVisible(asks_for_definitions(errors->text().toStdString())); });
    connect(remedy, &QAbstractButton::clicked, this, [this] {
      job_.start([request = failed_request_](const Progress&) { return scenario_behind(request); },
                 [this](const Scenario& scenario) { attach_definitions(scenario); });
    });
    workbench.add_open_failure_handler([this](const OpenRequest& request, const std::exception_ptr& failure) {
      if (ask_for_wheel_size(request, failure)) return true;
      failed_request_ = request;
      if (!is_mendable(failure)) return false;
      job_.start([request,
                  failure](const Progress& progress) { return question_behind(request, failure, progress); },
                 [this](const PendingImport& pending) { ask(pending, false); });
      return true;
    });
  }

 private:
  /// With the user's changes, but with nothing pinned that the log merely suggests.
  [[nodiscard]] Scenario open_scenario_now() const {
    Scenario scenario = workbench_.session().source()->scenario;
    scenario.parameters = overlay(scenario.parameters, workbench_.session().changes());
    return scenario;
  }

  void choose_file() {
    const QString file =
        QFileDialog::getOpenFileName(&workbench_.window(), tr("Import Table or Bag"), {},
                                     tr("Tables and bags (*.csv *.tsv *.txt *.dat *.log *.npy *.gz *.zip "
                                        "*.bag *.db3 *.mcap);;All files (*)"));
    if (file.isEmpty()) return;
    const auto& source = workbench_.session().source();
    if (source && source->scenario.log == path_from_qt(file)) return change_layout();
    job_.start(
        [request = OpenRequest{path_from_qt(file)}](const Progress& progress) {
          return question_about(scenario_behind(request), {}, progress);
        },
        [this](const PendingImport& pending) { ask(pending, true); });
  }

  void change_layout() {
    job_.start([scenario = open_scenario_now(), recipe = workbench_.session().source()->recorded->recipe](
                   const Progress& progress) { return question_about(scenario, recipe, progress); },
               [this](const PendingImport& pending) { ask(pending, false); });
  }

  bool ask_for_wheel_size(const OpenRequest& request, const std::exception_ptr& failure) {
    try {
      std::rethrow_exception(failure);
    } catch (const bags::UnknownWheelSize& error) {
      auto* const dialog = new WheelDialog(error.parameters(), &workbench_.window());
      dialog->setAttribute(Qt::WA_DeleteOnClose);
      connect(dialog, &QDialog::accepted, this, [this, dialog, request] {
        OpenRequest answered = request;
        answered.flags = overlay(request.flags, dialog->answers());
        answered.unsaved = true;
        workbench_.session().open(answered);
      });
      dialog->open();
      return true;
    } catch (const std::exception&) {
      return false;
    }
  }

  void attach_definitions(Scenario scenario) {
    attach(std::move(scenario), key::import::messages,
           tr("A colcon or catkin workspace, or a folder that holds package/msg/Name.msg"), true);
  }

  void attach(Scenario scenario, Key<std::string> parameter, const QString& title, bool is_folder = false) {
    const QString beside = path_to_qt(scenario.log.parent_path());
    const QString file = is_folder ? QFileDialog::getExistingDirectory(&workbench_.window(), title, beside)
                                   : QFileDialog::getOpenFileName(&workbench_.window(), title, beside);
    if (file.isEmpty()) return;
    scenario.parameters[parameter] = path_from_qt(file);
    workbench_.session().open({.scenario = std::move(scenario), .play = false, .unsaved = true});
  }

  void show_account() {
    const auto run = workbench_.session().run();
    job_.start([run](const Progress&) { return account_of(run->experiment); },
               [this, run](const Account& account) {
                 auto* const dialog = new AccountDialog(*run->experiment.log, account, &workbench_.window());
                 dialog->setAttribute(Qt::WA_DeleteOnClose);
                 connect(dialog, &AccountDialog::change_requested, this, &TableImport::change_layout);
                 connect(dialog, &AccountDialog::definitions_requested, this,
                         [this] { attach_definitions(open_scenario_now()); });
                 connect(dialog, &AccountDialog::map_requested, this, [this] {
                   attach(open_scenario_now(), key::import::map, tr("A table of landmarks"));
                 });
                 connect(dialog, &AccountDialog::truth_requested, this, [this] {
                   attach(open_scenario_now(), key::import::truth, tr("A table or TUM file of true poses"));
                 });
                 connect(dialog, &AccountDialog::estimate_requested, this, [this] {
                   attach(open_scenario_now(), key::import::estimate,
                          tr("A table or TUM file of the robot's own estimate"));
                 });
                 dialog->open();
               });
  }

  static void keep_sketching(ImportDialog& dialog, const Scenario& scenario) {
    auto* const job = new Job(&dialog);
    connect(job, &Job::failed, &dialog, &ImportDialog::show_refusal);
    const auto sketch = [job, &dialog, scenario] {
      if (!dialog.is_complete()) return job->cancel();
      job->start(
          [log = scenario.log, import = read_by(dialog.recipe(), scenario.parameters)](
              const Progress& progress) { return sketch_of(read_recorded_log(log, import, progress)); },
          [&dialog](Sketch result) { dialog.show_sketch(std::move(result)); });
    };
    connect(&dialog, &ImportDialog::recipe_changed, job, sketch);
    sketch();
  }

  static void save_recipe(ImportDialog& dialog, const std::filesystem::path& opened) {
    std::filesystem::path log = opened;
    const std::filesystem::path beside =
        std::filesystem::is_directory(log) ? log / "log.recipe" : log.replace_extension(".recipe");
    const QString file =
        ask_where_to_save(&dialog, tr("Save the recipe"), path_to_qt(beside), {"Recipe (*.recipe)"});
    try {
      if (file.isEmpty()) return;
      refuse_to_replace({&opened, 1}, path_from_qt(file));
      refuse_other_format(path_from_qt(file), ".recipe");
      write_atomically(path_from_qt(file), dialog.recipe());
    } catch (const InputError& error) {
      QMessageBox box(QMessageBox::Warning, tr("Save the recipe"), error.what(), QMessageBox::Ok, &dialog);
      box.setTextFormat(Qt::PlainText);
      box.exec();
    }
  }

  /// After a failed open, the user has already been asked about unsaved work.
  void ask(const PendingImport& pending, bool guard_unsaved_work) {
    ImportQuestion question = pending.question;
    const QString memory = memory_of(question.draft);
    if (question.recipe.empty() && !memory.isEmpty())
      question.recipe = user_settings().value(memory).toString().toStdString();
    auto* const dialog = new ImportDialog(std::move(question), &workbench_.window());
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    keep_sketching(*dialog, pending.scenario);
    connect(dialog, &ImportDialog::save_requested, this,
            [dialog, log = pending.scenario.log] { save_recipe(*dialog, log); });
    connect(dialog, &QDialog::accepted, this, [=, this, scenario = pending.scenario] {
      if (!memory.isEmpty()) user_settings().setValue(memory, to_qt(dialog->recipe()));
      OpenRequest answered{.scenario = scenario, .unsaved = true};
      answered.scenario->parameters = read_by(dialog->recipe(), scenario.parameters);
      if (guard_unsaved_work) {
        workbench_.open(answered);
      } else {
        workbench_.session().open(answered);
      }
    });
    dialog->open();
  }

  Workbench& workbench_;
  Job job_;
  OpenRequest failed_request_;
};

}  // namespace

void attach_table_import(Workbench& workbench) { new TableImport(workbench); }

}  // namespace slamscope
