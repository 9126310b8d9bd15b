#include "app/import/table_import.h"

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
#include "widgets/common/file_dialogs.h"
#include "widgets/common/qt_text.h"
#include "widgets/import/account_dialog.h"
#include "widgets/import/import_dialog.h"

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
  for (const auto name : {key::import::columns, key::import::recipe, key::import::topics})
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
    connect(&workbench.session(), &Session::source_changed, this, [this, info] {
      job_.cancel();
      info->setEnabled(true);
    });
    workbench.add_open_failure_handler([this](const OpenRequest& request, const std::exception_ptr& failure) {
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

  void attach(Key<std::string> parameter, const QString& title, bool is_folder = false) {
    Scenario scenario = open_scenario_now();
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
                 connect(dialog, &AccountDialog::definitions_requested, this, [this] {
                   attach(key::import::messages, tr("A folder that holds package/msg/Name.msg"), true);
                 });
                 connect(dialog, &AccountDialog::map_requested, this,
                         [this] { attach(key::import::map, tr("A table of landmarks")); });
                 connect(dialog, &AccountDialog::truth_requested, this,
                         [this] { attach(key::import::truth, tr("A table or TUM file of true poses")); });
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

  static void save_recipe(ImportDialog& dialog, std::filesystem::path log) {
    const std::filesystem::path beside =
        std::filesystem::is_directory(log) ? log / "log.recipe" : log.replace_extension(".recipe");
    const QString file =
        ask_where_to_save(&dialog, tr("Save the recipe"), path_to_qt(beside), {"Recipe (*.recipe)"});
    try {
      if (!file.isEmpty()) write_atomically(path_from_qt(file), dialog.recipe());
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
};

}  // namespace

void attach_table_import(Workbench& workbench) { new TableImport(workbench); }

}  // namespace slamscope
