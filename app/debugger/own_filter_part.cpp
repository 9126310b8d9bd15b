#include <QAction>
#include <QFileDialog>
#include <QFileInfo>
#include <QHBoxLayout>
#include <QMainWindow>
#include <QPushButton>
#include <algorithm>
#include <filesystem>
#include <optional>
#include <utility>

#include "app/debugger/debugger.h"
#include "app/debugger/trace_page.h"
#include "app/tuning/shared_parts.h"
#include "app/window/workbench.h"
#include "app/worker/job.h"
#include "core/checking/path/path_check.h"
#include "core/io/traces/trace_file.h"
#include "core/log/excerpts.h"
#include "widgets/common/qt_text.h"
#include "widgets/map/map_view.h"
#include "widgets/teaching/check_panel.h"
#include "widgets/teaching/estimate_overlay.h"
#include "widgets/tuning/job_bar.h"

namespace slamscope {
namespace {

struct CheckedEstimate {
  EstimateOverlay overlay;
  checking::CheckReport result;
};

class OwnFilterPart : public QObject {
 public:
  explicit OwnFilterPart(Workbench& workbench)
      : QObject(&workbench.window()), workbench_(workbench), session_(workbench.session()) {
    workbench.workspaces().add_panel(Workspace::debug, Side::left, make_trace_page(workbench));
    workbench.workspaces().add_panel(Workspace::debug, Side::left, check_);
    auto* const offer = new QPushButton("Debug my own filter");
    offer->setObjectName("offer_own_filter");
    connect(offer, &QPushButton::clicked, this, &OwnFilterPart::reveal);
    auto* const row = new QHBoxLayout(offer_);
    row->setContentsMargins(9, 9, 9, 0);
    row->addWidget(offer);
    workbench.workspaces().add_panel(Workspace::debug, Side::left, offer_);
    show_steps(false);
    workbench.add_action(Menu::tools, "Debug My Own &Filter", {}, [this] { reveal(); })
        ->setObjectName("debug_own_filter");
    workbench.add_action(Menu::none, "Check My Filter's Trace or Path…", Qt::CTRL | Qt::Key_K,
                         [this] { choose_file(); });
    workbench.map().add_overlay([this](MapPainter& painter) {
      if (checked_ && session_.run()) checked_->overlay.paint(painter, time_shown());
    });
    connect_check();
    connect(&session_, &Session::source_changed, this, &OwnFilterPart::forget_estimate);
    connect(&session_, &Session::run_changed, this, &OwnFilterPart::make_room_for_trace);
    // The log that it asks for would otherwise open in its own workspace.
    connect(&session_, &Session::source_changed, this,
            [this] { std::exchange(awaits_log_, false) ? reveal() : show_steps(false); });
  }

 private:
  [[nodiscard]] double time_shown() const {
    const std::vector<Frame>& frames = session_.run()->log().frames;
    return frames[std::min(session_.frame(), frames.size() - 1)].time;
  }

  void show_time() {
    if (checked_ && session_.run()) check_->show_time(time_shown());
  }

  /// A trace has a panel of its own.
  void show_steps(bool shown) {
    check_->setVisible(shown && trace_.empty());
    offer_->setVisible(!shown && trace_.empty());
  }

  void reveal() {
    show_steps(true);
    workbench_.workspaces().reveal(check_);
  }

  void connect_check() {
    connect(check_, &CheckPanel::log_requested, this, [this] { workbench_.trigger("open"); });
    connect(check_, &CheckPanel::recorders_requested, this, [this] { workbench_.trigger("save_recorders"); });
    connect(&session_, &Session::computing_changed, this, [this] {
      if (session_.opening()) awaits_log_ = check_->isVisible() && !checked_;
    });
    JobBar& bar = check_->bar();
    connect(&bar, &JobBar::started, this, &OwnFilterPart::choose_file);
    show_job(workbench_, *job_, bar);
    connect(check_, &CheckPanel::jump_requested, this, &OwnFilterPart::jump);
    connect(check_, &CheckPanel::time_chosen, this, [this](double time) {
      if (session_.run()) session_.seek(frame_at(session_.run()->log(), time));
    });
    connect(&session_, &Session::frame_changed, this, &OwnFilterPart::show_time);
    connect(check_, &CheckPanel::repeat_requested, this, [this] { check(path_); });
    connect(check_, &CheckPanel::clear_requested, this, &OwnFilterPart::forget_estimate);
    connect(check_, &CheckPanel::clear_requested, this, [this] { show_steps(false); });
    connect(check_, &CheckPanel::reproduce_requested, this,
            [this] { session_.set_parameters(checked_->result.reproduced_by, "Reproduce the estimate"); });
  }

  void make_room_for_trace() {
    const std::filesystem::path& trace = session_.result().trace.file;
    if (std::exchange(trace_, trace) == trace) return;
    if (trace.empty()) return show_steps(!check_->isHidden());
    forget_estimate();
    reveal();
  }

  void choose_file() {
    auto* dialog = new QFileDialog(
        &workbench_.window(), "Check My Filter", path_,
        "Traces and paths (*.trace *.csv *.tsv *.txt *.dat *.tum *.npy *.npz *.mat);;All files (*)");
    dialog->setFileMode(QFileDialog::ExistingFile);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    connect(dialog, &QFileDialog::fileSelected, this, &OwnFilterPart::check);
    dialog->open();
  }

  void check(const QString& path) {
    session_.set_playing(false);
    if (traces::is_trace_file(path_from_qt(path))) return session_.open_trace(path_from_qt(path));
    if (!std::exchange(trace_, {}).empty()) session_.open_trace({});
    reveal();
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
    TimelineMarks marks{"Yours departs", &Theme::accent, {}};
    if (checked_ && checked_->result.first_divergent_frame)
      marks.frames = {*checked_->result.first_divergent_frame};
    workbench_.set_timeline_marks("estimate", marks);
    checked_ ? check_->show_result(QFileInfo(path_).fileName(), checked_->result) : check_->clear();
    show_time();
    workbench_.map().name_overlay_path(checked_ ? "Your estimate" : "");
    workbench_.map().update();
  }

  Workbench& workbench_;
  Session& session_;
  CheckPanel* check_ = new CheckPanel;
  QWidget* offer_ = new QWidget;
  bool awaits_log_ = false;
  Job* job_ = new Job(this);
  QString path_;
  std::filesystem::path trace_;
  std::optional<CheckedEstimate> checked_;
};

}  // namespace

void attach_own_filter(Workbench& workbench) { new OwnFilterPart(workbench); }

}  // namespace slamscope
