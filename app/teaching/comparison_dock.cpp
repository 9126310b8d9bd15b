#include <QFileDialog>
#include <QFileInfo>
#include <QMainWindow>
#include <QVBoxLayout>
#include <algorithm>
#include <filesystem>
#include <optional>
#include <utility>

#include "app/debugger/docks.h"
#include "app/teaching/teaching.h"
#include "app/teaching/trace_page.h"
#include "app/window/workbench.h"
#include "app/worker/job.h"
#include "core/checking/path/path_check.h"
#include "core/io/traces/trace_file.h"
#include "core/log/excerpts.h"
#include "widgets/common/qt_text.h"
#include "widgets/inspector/panel_parts.h"
#include "widgets/inspector/run_comparison.h"
#include "widgets/teaching/check_panel.h"
#include "widgets/teaching/estimate_overlay.h"
#include "widgets/tuning/job_bar.h"

namespace slamscope {
namespace {

struct CheckedEstimate {
  EstimateOverlay overlay;
  checking::CheckReport result;
};

class ComparisonDock : public QObject {
 public:
  explicit ComparisonDock(Workbench& workbench)
      : QObject(&workbench.window()), workbench_(workbench), session_(workbench.session()) {
    auto* page = new QWidget;
    auto* layout = new QVBoxLayout(page);
    layout->setContentsMargins({});
    layout->addWidget(make_trace_page(workbench));
    layout->addWidget(check_);
    layout->addWidget(comparison_);
    layout->addStretch();
    dock_ = workbench.add_dock("comparison", "Compare", make_scrolling(page), Qt::RightDockWidgetArea, false);
    workbench.add_action(Menu::file, "&Check My Filter…", Qt::CTRL | Qt::Key_K, [this] { choose_file(); });
    workbench.add_map_overlay([this](MapPainter& painter) {
      if (checked_ && session_.run()) checked_->overlay.paint(painter, time_shown());
    });
    connect_check();
    connect(&session_, &Session::source_changed, this, &ComparisonDock::forget_estimate);
    connect(&session_, &Session::run_changed, this, &ComparisonDock::compare_with_pinned);
    connect(&session_, &Session::run_changed, this, &ComparisonDock::make_room_for_trace);
    connect(&session_, &Session::pinned_changed, this, [this] {
      compare_with_pinned();
      // It joins the tabs, but does not cover a lesson or the inspector.
      if (session_.pinned().run && dock_->isHidden()) dock_->show();
    });
  }

 private:
  [[nodiscard]] double time_shown() const {
    const std::vector<Frame>& frames = session_.run()->log().frames;
    return frames[std::min(session_.frame(), frames.size() - 1)].time;
  }

  void show_time() {
    if (checked_ && session_.run()) check_->show_time(time_shown());
  }

  void connect_check() {
    JobBar& bar = check_->bar();
    connect(&bar, &JobBar::started, this, &ComparisonDock::choose_file);
    connect(&bar, &JobBar::cancelled, job_, &Job::cancel);
    connect(job_, &Job::busy_changed, &bar, &JobBar::set_busy);
    connect(job_, &Job::progressed, &bar, &JobBar::set_progress);
    connect(job_, &Job::failed, this, [this](const QString& message) { workbench_.show_error(message); });
    connect(check_, &CheckPanel::jump_requested, this, &ComparisonDock::jump);
    connect(check_, &CheckPanel::time_chosen, this, [this](double time) {
      if (session_.run()) session_.seek(frame_at(session_.run()->log(), time));
    });
    connect(&session_, &Session::frame_changed, this, &ComparisonDock::show_time);
    connect(check_, &CheckPanel::repeat_requested, this, [this] { check(path_); });
    connect(check_, &CheckPanel::clear_requested, this, &ComparisonDock::forget_estimate);
    connect(check_, &CheckPanel::reproduce_requested, this,
            [this] { session_.set_parameters(checked_->result.reproduced_by, "Reproduce the estimate"); });
  }

  void make_room_for_trace() {
    const std::filesystem::path& trace = session_.result().trace.file;
    check_->setVisible(trace.empty());
    if (std::exchange(trace_, trace) == trace || trace.empty()) return;
    forget_estimate();
    bring_forward(*dock_);
  }

  void compare_with_pinned() {
    const RunResult& pinned = session_.pinned();
    if (!pinned.run || !session_.run()) return comparison_->clear();
    comparison_->compare(*pinned.run, pinned.summary, *session_.run(), session_.result().summary);
  }

  void choose_file() {
    auto* dialog = new QFileDialog(
        &workbench_.window(), "Check My Filter", path_,
        "Traces and paths (*.trace *.csv *.tsv *.txt *.dat *.tum *.npy *.npz *.mat);;All files (*)");
    dialog->setFileMode(QFileDialog::ExistingFile);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    connect(dialog, &QFileDialog::fileSelected, this, &ComparisonDock::check);
    dialog->open();
  }

  void check(const QString& path) {
    session_.set_playing(false);
    if (traces::is_trace_file(path_from_qt(path))) return session_.open_trace(path_from_qt(path));
    if (!trace_.empty()) session_.open_trace({});
    bring_forward(*dock_);
    session_.when_settled(this, [this, path] {
      if (!session_.run())
        return workbench_.show_error("Open the log that the estimate was made from first.");
      const auto compute = [experiment = session_.run()->experiment,
                            file = QFileInfo(path).filesystemFilePath()](const Progress& progress) {
        const checking::CheckReport report =
            checking::check_filter(experiment, read_estimate(file, experiment.log->time_origin), progress);
        return CheckedEstimate{EstimateOverlay(report), report};
      };
      job_->start(compute, [this, path](CheckedEstimate checked) {
        path_ = path;
        checked_ = std::move(checked);
        show_estimate();
        jump();
      });
    });
  }

  void jump() {
    if (!checked_->result.first_divergent_frame) return;
    session_.set_playing(false);
    session_.seek(*checked_->result.first_divergent_frame);
  }

  void forget_estimate() {
    job_->cancel();
    checked_.reset();
    show_estimate();
  }

  void show_estimate() {
    TimelineMarks marks{"Your estimate leaves ours", &Theme::accent, {}};
    if (checked_ && checked_->result.first_divergent_frame)
      marks.frames = {*checked_->result.first_divergent_frame};
    workbench_.set_timeline_marks("estimate", marks);
    checked_ ? check_->show_result(QFileInfo(path_).fileName(), checked_->result) : check_->clear();
    show_time();
    workbench_.name_overlay_path(checked_ ? "Your estimate" : "");
    workbench_.update_map();
  }

  Workbench& workbench_;
  Session& session_;
  CheckPanel* check_ = new CheckPanel;
  RunComparison* comparison_ = new RunComparison;
  QDockWidget* dock_ = nullptr;
  Job* job_ = new Job(this);
  QString path_;
  std::filesystem::path trace_;
  std::optional<CheckedEstimate> checked_;
};

}  // namespace

void attach_comparison(Workbench& workbench) { new ComparisonDock(workbench); }

}  // namespace slamscope
