#include "app/study/study_window.h"

#include <QDialog>
#include <QLabel>
#include <QMainWindow>
#include <QProgressBar>
#include <QPushButton>
#include <QVBoxLayout>

#include "app/window/workbench.h"
#include "core/parameters/keys.h"
#include "core/platform/atomic_file.h"
#include "core/platform/file_endings.h"
#include "core/platform/input_error.h"
#include "widgets/common/file_dialogs.h"
#include "widgets/common/fit_to_screen.h"
#include "widgets/common/qt_text.h"
#include "widgets/study/study_form.h"
#include "widgets/study/study_results.h"
#include "widgets/theme/theme.h"

namespace slamscope {
namespace {

class StudyWindow : public QDialog {
 public:
  explicit StudyWindow(Workbench& workbench) : QDialog(&workbench.window()), workbench_(workbench) {
    setObjectName("study_window");
    setWindowTitle("Monte-Carlo");
    follow_theme(this, [this] { fit_to_screen(*this, {1080, 660}); });
    run_->setObjectName("study_run");
    run_->setDefault(true);
    export_->setAutoDefault(false);
    notice_->setObjectName("study_notice");
    notice_->setTextFormat(Qt::PlainText);
    notice_->setWordWrap(true);
    notice_->setAlignment(Qt::AlignCenter);
    progress_->setRange(0, 1000);
    results_->hide();

    auto* controls = new QHBoxLayout;
    controls->addWidget(form_);
    controls->addStretch();
    controls->addWidget(run_);
    controls->addWidget(export_);
    auto* layout = new QVBoxLayout(this);
    layout->addLayout(controls);
    layout->addWidget(progress_);
    layout->addWidget(notice_, 1);
    layout->addWidget(results_, 100);

    connect(run_, &QPushButton::clicked, this, [this] { job_.busy() ? job_.cancel() : start(); });
    connect(export_, &QPushButton::clicked, this, &StudyWindow::export_trials);
    connect(this, &QDialog::finished, &job_, &Job::cancel);
    connect(&job_, &Job::busy_changed, this, &StudyWindow::show_state);
    connect(&job_, &Job::progressed, this,
            [this](double fraction) { progress_->setValue(static_cast<int>(1000 * fraction)); });
    connect(&job_, &Job::failed, this, &StudyWindow::tell);
    connect(results_, &StudyResults::trial_chosen, this, &StudyWindow::open_trial);
    connect(&workbench.session(), &Session::run_changed, this, [this] {
      if (isVisible()) follow_session();
    });
  }

  void present() {
    follow_session();
    show();
    raise();
    activateWindow();
  }

 private:
  [[nodiscard]] bool can_run() const {
    return workbench_.session().source() && workbench_.session().traits().simulated;
  }

  void follow_session() {
    form_->offer(workbench_.session().parameters(), workbench_.session().traits());
    show_state();
  }

  void tell(const QString& text) {
    notice_->setText(text);
    notice_->setVisible(!text.isEmpty());
  }

  void show_state() {
    run_->setText(job_.busy() ? "&Cancel" : "&Run");
    run_->setEnabled(job_.busy() || can_run());
    form_->setEnabled(!job_.busy() && can_run());
    export_->setEnabled(sweep_ != nullptr);
    progress_->setVisible(job_.busy());
    tell(!can_run() ? "A study needs a simulated scenario, so that each trial can have its own noise. Pick "
                      "one from the gallery."
         : sweep_   ? ""
                    : "Run repeats the open scenario, as its sliders stand, with other noise in each trial.");
  }

  void start() {
    StudyPlan plan;
    try {
      plan = form_->plan();
    } catch (const InputError& error) {
      return tell(to_qt(error.what()));
    }
    const auto source = workbench_.session().source();
    const Assignments changes =
        overlay(workbench_.session().changes(), {{key::sim::seed, std::to_string(plan.first_seed)}});
    progress_->setValue(0);
    job_.start(
        [source, changes, plan](const Progress& progress) {
          return std::make_shared<const Sweep>(run_sweep(*source, changes, plan.parameter, plan.values,
                                                         {.trials = plan.trials, .progress = progress}));
        },
        [this, source, changes](const std::shared_ptr<const Sweep>& sweep) {
          source_ = source;
          changes_ = changes;
          sweep_ = sweep;
          setWindowTitle("Monte-Carlo: " + to_qt(source->scenario.name));
          results_->show_sweep(sweep);
          results_->show();
          show_state();
        });
  }

  /// The sliders may have moved since the study, or another source been opened.
  void open_trial(const Assignments& settings) {
    Session& session = workbench_.session();
    const Assignments wanted = overlay(changes_, settings);
    if (session.source() == source_) {
      session.set_parameters(resolve(*source_, wanted).differences_from(session.parameters()),
                             "Open trial " + to_qt(settings.at(key::sim::seed)));
      session.seek(Session::last_frame);
    } else {
      workbench_.open({.scenario = source_->scenario, .flags = wanted});
    }
  }

  void export_trials() {
    const QString path = ask_where_to_save(this, "Export the trials", "trials.csv", {"CSV table (*.csv)"});
    if (path.isEmpty()) return;
    try {
      refuse_to_replace(workbench_.session().run()->log().files, path_from_qt(path));
      refuse_other_format(path_from_qt(path), ".csv");
      write_atomically(path_from_qt(path), to_csv(*sweep_));
    } catch (const InputError& error) {
      tell(to_qt(error.what()));
    }
  }

  Workbench& workbench_;
  StudyForm* form_ = new StudyForm;
  QPushButton* run_ = new QPushButton;
  QPushButton* export_ = new QPushButton("&Export CSV…");
  QProgressBar* progress_ = new QProgressBar;
  QLabel* notice_ = new QLabel;
  StudyResults* results_ = new StudyResults(this);
  std::shared_ptr<const Source> source_;  // these three belong to the study on show
  Assignments changes_;
  std::shared_ptr<const Sweep> sweep_;
  Job job_;
};

}  // namespace

void attach_study(Workbench& workbench) {
  // Made on first use: its plots would add to every start.
  auto window = std::make_shared<StudyWindow*>(nullptr);
  workbench.add_action(Menu::tools, "&Monte-Carlo…", QKeySequence("Ctrl+M"), [&workbench, window] {
    if (*window == nullptr) *window = new StudyWindow(workbench);
    (*window)->present();
  });
}

}  // namespace slamscope
