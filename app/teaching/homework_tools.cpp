#include <QAction>
#include <QFileDialog>
#include <QMainWindow>
#include <QProgressDialog>

#include "app/teaching/teaching.h"
#include "app/window/workbench.h"
#include "core/checking/class_check.h"
#include "core/homework/homework.h"
#include "core/homework/recorders.h"
#include "core/io/traces/trace_file.h"
#include "core/platform/atomic_file.h"
#include "core/platform/file_endings.h"
#include "core/platform/input_error.h"
#include "widgets/common/file_dialogs.h"
#include "widgets/common/qt_text.h"
#include "widgets/teaching/marks_dialog.h"

namespace slamscope {
namespace {

class HomeworkTools : public QObject {
 public:
  explicit HomeworkTools(Workbench& workbench)
      : QObject(&workbench.window()), workbench_(workbench), session_(workbench.session()) {
    add_tool("Save the &Recorders…", "Where should the recorders go?", &HomeworkTools::save_recorders)
        ->setObjectName("save_recorders");
    for (QAction* action :
         {add_tool("Make &Homework…", "Where should student/ and teacher/ go?",
                   &HomeworkTools::make_homework),
          add_tool("Mark a &Class…", "Which folder holds the class's files?", &HomeworkTools::mark_class)}) {
      action->setEnabled(false);
      connect(&session_, &Session::source_changed, action, [action] { action->setEnabled(true); });
    }
    connect(job_, &Job::failed, this, [this](const QString& message) { workbench_.show_error(message); });
  }

 private:
  using Path = std::filesystem::path;
  struct Marks {
    std::vector<Path> paths;
    std::vector<checking::CheckedFile> files;
  };

  QAction* add_tool(const QString& text, const QString& question, void (HomeworkTools::*tool)(const Path&)) {
    return workbench_.add_action(Menu::tools, text, {}, [this, question, tool] {
      auto* dialog = new QFileDialog(&workbench_.window(), question);
      dialog->setFileMode(QFileDialog::Directory);
      dialog->setAttribute(Qt::WA_DeleteOnClose);
      connect(dialog, &QFileDialog::fileSelected, this, [this, tool](const QString& folder) {
        session_.when_settled(this, [this, tool, folder] { (this->*tool)(path_from_qt(folder)); });
      });
      dialog->open();
    });
  }

  /// For the job that has just started.
  void show_progress(const QString& text) {
    constexpr int unnoticed_ms = 400;
    auto* dialog = new QProgressDialog(text, "Cancel", 0, 100, &workbench_.window());
    dialog->setMinimumDuration(unnoticed_ms);
    dialog->setAutoReset(false);
    connect(job_, &Job::progressed, dialog,
            [dialog](double fraction) { dialog->setValue(qRound(100 * fraction)); });
    connect(job_, &Job::busy_changed, dialog, &QObject::deleteLater);
    connect(dialog, &QProgressDialog::canceled, job_, &Job::cancel);
  }

  void save_recorders(const Path& folder) {
    try {
      write_folder(folder, homework::recorders(), {});
      workbench_.show_message("Wrote slamscope_trace.py, .m and .hpp to " + path_to_qt(folder));
    } catch (const InputError& error) {
      workbench_.show_error(error.what());
    }
  }

  void make_homework(const Path& folder) {
    job_->start(
        [experiment = session_.run()->experiment, folder](const Progress& progress) {
          return homework::write_homework(experiment, folder, progress);
        },
        [this, folder](const std::vector<std::string>& notices) {
          workbench_.show_message("Wrote student/ and teacher/ to " + path_to_qt(folder) +
                                  (notices.empty() ? "" : "; the teacher's README says what was left out"));
        });
    show_progress("Making the homework");
  }

  void mark_class(const Path& folder) {
    job_->start(
        [experiment = session_.run()->experiment, folder](const Progress& progress) {
          Marks marks{checking::files_handed_in(folder), {}};
          marks.files = checking::check_class(experiment, folder, marks.paths, progress);
          return marks;
        },
        [this](const Marks& marks) { show_marks(marks); });
    show_progress("Marking the class");
  }

  void show_marks(const Marks& marks) {
    auto* dialog = new MarksDialog(marks.files, &workbench_.window());
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    connect(dialog, &MarksDialog::file_chosen, this, [this, paths = marks.paths](std::size_t i) {
      if (traces::is_trace_file(paths[i])) session_.open_trace(paths[i]);
    });
    connect(dialog, &MarksDialog::save_requested, this, [this, dialog, marks] { save_marks(dialog, marks); });
    dialog->show();
  }

  void save_marks(QWidget* parent, const Marks& marks) {
    const Path file =
        path_from_qt(ask_where_to_save(parent, "Save the marks", "marks.csv", {"CSV table (*.csv)"}));
    if (file.empty()) return;
    try {
      refuse_to_replace(marks.paths, file);
      refuse_to_replace(session_.run()->log().files, file);
      refuse_other_format(file, ".csv");
      write_atomically(file, checking::class_csv(marks.files));
      workbench_.show_message("Wrote " + path_to_qt(file));
    } catch (const InputError& error) {
      workbench_.show_error(error.what());
    }
  }

  Workbench& workbench_;
  Session& session_;
  Job* job_ = new Job(this);
};

}  // namespace

void attach_homework(Workbench& workbench) { new HomeworkTools(workbench); }

}  // namespace slamscope
