#include "app/import/table_import.h"

#include <QFileDialog>
#include <QMainWindow>

#include "app/window/workbench.h"
#include "app/worker/job.h"
#include "core/io/read_log.h"
#include "widgets/common/qt_text.h"
#include "widgets/import/import_dialog.h"

namespace slamscope {
namespace {

/// A question, with the answers that were given before it.
struct PendingImport {
  ImportQuestion question;
  std::string columns = {};
};

/// A failed open leaves only a message, so the log is read again for the preview that its error carries.
PendingImport question_behind(const OpenRequest& request, const std::string& message,
                              const Progress& progress) {
  Scenario scenario = request.scenario.value_or(Scenario{{}, {}, request.name, {}, {}});
  if (!request.scenario && is_scenario_file(request.name)) scenario = read_scenario(request.name);
  Assignments choices = overlay(scenario.parameters, request.flags);
  try {
    if (!scenario.log.empty()) std::ignore = read_log(scenario.log, choices, progress);
  } catch (const UnclearColumns& error) {
    std::error_code ignored;
    const bool is_sibling = !std::filesystem::equivalent(error.preview().file, scenario.log, ignored);
    return {{error.preview(), error.cause(), choices["import.wheels"], is_sibling},
            choices["import.columns"]};
  }
  throw InputError(message);
}

class TableImport : public QObject {
 public:
  explicit TableImport(Workbench& workbench) : QObject(&workbench.window()), workbench_(workbench) {
    connect(&job_, &Job::failed, this, [this](const QString& message) { workbench_.show_error(message); });
    connect(&workbench.session(), &Session::source_changed, &job_, &Job::cancel);
    workbench.add_action(Menu::file, tr("&Import Table…"), QKeySequence("Ctrl+Shift+I"),
                         [this] { choose_file(); });
    workbench.add_open_failure_handler([this](const OpenRequest& request, const QString& message) {
      const std::string text = message.toStdString();
      if (!UnclearColumns::wrote(text)) return false;
      job_.start(
          [request, text](const Progress& progress) { return question_behind(request, text, progress); },
          [this, request](const PendingImport& pending) { ask(pending, request, false); });
      return true;
    });
  }

 private:
  void choose_file() {
    const QString file =
        QFileDialog::getOpenFileName(&workbench_.window(), tr("Import Table"), {},
                                     tr("Tables (*.csv *.tsv *.txt *.dat *.log);;All files (*)"));
    if (file.isEmpty()) return;
    const OpenRequest request{file.toStdString()};
    job_.start([request](const Progress&) { return PendingImport{{preview_table(request.name)}}; },
               [this, request](const PendingImport& pending) { ask(pending, request, true); });
  }

  /// After a failed open, the user has already been asked about unsaved work.
  void ask(const PendingImport& pending, const OpenRequest& request, bool guard_unsaved_work) {
    auto* const dialog = new ImportDialog(pending.question, &workbench_.window());
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    connect(dialog, &QDialog::accepted, this, [=, this] {
      OpenRequest answered = request;
      answered.flags["import.columns"] = assign_columns(pending.columns, pending.question.preview.file,
                                                        !pending.question.may_skip, dialog->meanings());
      answered.flags["import.wheels"] = dialog->wheels();
      answered.unsaved = true;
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
