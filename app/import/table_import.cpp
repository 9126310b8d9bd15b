#include "app/import/table_import.h"

#include <QCryptographicHash>
#include <QFileDialog>
#include <QInputDialog>
#include <QMainWindow>
#include <QMessageBox>

#include "app/common/user_settings.h"
#include "app/window/workbench.h"
#include "app/worker/job.h"
#include "core/io/bags/bag_log.h"
#include "core/io/files/input_file.h"
#include "core/io/log_reader.h"
#include "core/parameters/keys.h"
#include "core/parameters/text.h"
#include "core/platform/atomic_file.h"
#include "core/platform/file_endings.h"
#include "widgets/common/file_dialogs.h"
#include "widgets/common/qt_text.h"
#include "widgets/import/import_dialog.h"
#include "widgets/import/wheel_dialog.h"
#include "widgets/parameters/parameter_display.h"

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
    connect(&workbench.session(), &Session::source_changed, &job_, &Job::cancel);
    workbench.add_remedy_handler([this](const Remedy& remedy, const OpenRequest* failed) {
      if (failed == nullptr)
        return workbench_.session().source() && workbench_.session().source()->recorded &&
               mend(open_scenario_now(), remedy, false);
      job_.start([request = *failed](const Progress&) { return scenario_behind(request); },
                 [this, remedy](const Scenario& scenario) { mend(scenario, remedy, true); });
      return true;
    });
    workbench.add_palette_source([this](std::vector<PaletteEntry>& entries) {
      const auto& source = workbench_.session().source();
      for (const auto name : {key::import::topics, key::import::columns, key::import::messages,
                              key::import::map, key::import::truth, key::import::estimate}) {
        const Remedy remedy{{std::string(name)}, {}};
        entries.push_back({remedy.label(), "data", "import",
                           [this, remedy] { mend(open_scenario_now(), remedy, false); },
                           source && source->recorded});
      }
    });
    workbench.add_open_failure_handler([this](const OpenRequest& request, const std::exception_ptr& failure) {
      if (ask_for_wheel_size(request, failure)) return true;
      if (!is_mendable(failure)) return false;
      job_.start([request,
                  failure](const Progress& progress) { return question_behind(request, failure, progress); },
                 [this](const PendingImport& pending) { ask(pending); });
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

  /// Does what a message asks of the way that a log is read, and returns whether it was that.
  bool mend(Scenario scenario, const Remedy& remedy, bool has_failed) {
    const ParameterSpec& first = parameter(remedy.parameters.front());
    const bool is_layout = first.name == key::import::topics || first.name == key::import::clocks ||
                           first.name == key::import::columns || first.name == key::import::recipe;
    if (is_layout && remedy.values.empty()) {
      change_layout(std::move(scenario), has_failed ? "" : workbench_.session().source()->recorded->recipe);
    } else if (first.name == key::import::messages) {
      attach(std::move(scenario), first.name,
             tr("A colcon or catkin workspace, or a folder that holds package/msg/Name.msg"), true);
    } else if (first.type == ParameterType::path) {
      attach(std::move(scenario), first.name, remedy.label().remove(u'…'), false);
    } else if (has_failed || first.role == Role::import) {
      const Assignments values = remedy.values.empty() ? ask_for_values(remedy.parameters)
                                                       : remedy.values_after(scenario.parameters);
      scenario.parameters = overlay(scenario.parameters, values);
      if (!values.empty()) reopen(std::move(scenario));
    } else {
      return false;
    }
    return true;
  }

  /// Empty if the user cancels.
  Assignments ask_for_values(const std::vector<std::string>& names) {
    if (names.front() == key::import::wheel_radius) {
      WheelDialog dialog(names, false, &workbench_.window());
      return dialog.exec() == QDialog::Accepted ? dialog.answers() : Assignments();
    }
    Assignments values;
    for (const std::string& name : names) {
      const ParameterSpec& spec = parameter(name);
      bool given = false;
      const QString typed = QInputDialog::getText(&workbench_.window(), full_label(spec),
                                                  as_rich_text(to_qt(spec.help) + " " + shown_unit(spec)),
                                                  QLineEdit::Normal, {}, &given);
      if (!given) return {};
      values[name] = spec.type == ParameterType::number ? typed_value(spec, typed) : typed.toStdString();
    }
    return values;
  }

  void reopen(Scenario scenario) {
    scenario.view.clear();
    workbench_.session().open({.scenario = std::move(scenario), .play = false, .unsaved = true});
  }

  void change_layout(Scenario scenario, std::string recipe) {
    job_.start([scenario = std::move(scenario), recipe = std::move(recipe)](
                   const Progress& progress) { return question_about(scenario, recipe, progress); },
               [this](const PendingImport& pending) { ask(pending); });
  }

  bool ask_for_wheel_size(const OpenRequest& request, const std::exception_ptr& failure) {
    try {
      std::rethrow_exception(failure);
    } catch (const bags::UnknownWheelSize& error) {
      auto* const dialog = new WheelDialog(error.parameters(), true, &workbench_.window());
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

  void attach(Scenario scenario, const std::string& parameter, const QString& title, bool is_folder) {
    const QString beside = path_to_qt(scenario.log.parent_path());
    const QString file = is_folder ? QFileDialog::getExistingDirectory(&workbench_.window(), title, beside)
                                   : QFileDialog::getOpenFileName(&workbench_.window(), title, beside);
    if (file.isEmpty()) return;
    scenario.parameters[parameter] = path_from_qt(file);
    reopen(std::move(scenario));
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

  /// The answer keeps the user's changes, or follows a failed open, which has asked about them.
  void ask(const PendingImport& pending) {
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
      workbench_.session().open(answered);
    });
    dialog->open();
  }

  Workbench& workbench_;
  Job job_;
};

}  // namespace

void attach_table_import(Workbench& workbench) { new TableImport(workbench); }

}  // namespace slamscope
