#include "app/debugger/trace_page.h"

#include <QAbstractButton>
#include <QTimer>
#include <algorithm>
#include <utility>

#include "app/window/workbench.h"
#include "core/checking/report.h"
#include "core/io/traces/trace_file.h"
#include "widgets/common/qt_text.h"
#include "widgets/notices/banner.h"
#include "widgets/teaching/stage_panel.h"

namespace slamscope {
namespace {

class TracePage : public StagePanel {
 public:
  explicit TracePage(Workbench& workbench) : workbench_(workbench), session_(workbench.session()) {
    hide();
    workbench.add_banner(banner_);
    banner_->setToolTip(
        "The map shows what your program recorded, so sliders and overrides do not change it.");
    first_fault_ = banner_->findChild<QAbstractButton*>();
    first_fault_->setObjectName("go_to_first_fault");
    QAbstractButton* close = banner_->add_button("Close the trace");
    close->setObjectName("close_trace");
    connect(close, &QAbstractButton::clicked, this, [this] { session_.open_trace({}); });
    connect(banner_, &Banner::pressed, this, [this] { go_to(first_fault()); });
    connect(this, &StagePanel::fault_chosen, this,
            [this](std::size_t stage) { go_to(shown().report->stages[stage].first); });
    connect(&session_, &Session::run_changed, this, &TracePage::refresh);
    // Polling also sees a file that is replaced, or lies on a network drive.
    constexpr int look_every_ms = 300;
    watch_.setInterval(look_every_ms);
    connect(&watch_, &QTimer::timeout, this, &TracePage::follow_file);
    workbench.add_file_handler([this](const std::filesystem::path& file) {
      const bool is_trace = traces::is_trace_file(file);
      if (is_trace) session_.open_trace(std::filesystem::absolute(file));
      if (is_trace) session_.set_playing(false);
      return is_trace;
    });
  }

 private:
  [[nodiscard]] const ShownTrace& shown() const { return session_.result().trace; }

  [[nodiscard]] std::optional<checking::TracePlace> first_fault() const {
    std::optional<checking::TracePlace> first;
    for (const checking::StageReport& stage : shown().report->stages) {
      if (stage.first && (!first || stage.first->record < first->record)) first = stage.first;
    }
    return first;
  }

  void go_to(const std::optional<checking::TracePlace>& place) {
    if (place) session_.point_at_record(place->frame, place->record);
  }

  void refresh() {
    const ShownTrace& trace = shown();
    setVisible(trace.report != nullptr);
    trace.report ? watch_.start() : watch_.stop();
    TimelineMarks marks{"First fault", &Theme::discarded, {}};
    if (trace.report) {
      if (!banner_->text().isEmpty()) workbench_.show_error({});  // of an earlier reading
      read_ = trace.stamp;
      show_report(*trace.report);
      first_fault_->setVisible(first_fault().has_value());
      for (const checking::StageReport& stage : trace.report->stages) {
        if (stage.first) marks.frames.push_back(stage.first->frame);
      }
      std::ranges::sort(marks.frames);
    }
    workbench_.set_timeline_marks("trace", marks);
    banner_->set_text(trace.report ? "Your filter, from " + path_to_qt(trace.file.filename()) + ". " +
                                         to_qt(trace.report->headline)
                                   : "");
  }

  /// Only once the program has stopped writing.
  void follow_file() {
    const FileStamp now = FileStamp::of(shown().file);
    if (std::exchange(seen_, now) != now || now == read_ || now.size <= traces::header_bytes ||
        session_.computing())
      return;
    read_ = now;
    session_.open_trace(shown().file);
  }

  Workbench& workbench_;
  Session& session_;
  Banner* banner_ = new Banner("trace_banner", &Theme::accent, "Go to the first fault");
  QAbstractButton* first_fault_ = nullptr;
  QTimer watch_;
  FileStamp seen_;
  FileStamp read_;
};

}  // namespace

QWidget* make_trace_page(Workbench& workbench) { return new TracePage(workbench); }

}  // namespace slamscope
